"""What the page can ask of a run. It keeps nothing of a tab: each request brings its plan."""

import itertools
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from islands.editor import replanning, saving, view
from islands.editor.moves import Move
from islands.editor.snapshot import Snapshot
from islands.editor.versions import Version, notes, opened, saved_versions, versions
from islands.errors import InputError
from islands.files import storage
from islands.files.placements import FILE_NAME
from islands.files.run import codec, drafts, read
from islands.model.check import judge
from islands.model.plan import Placement, Plan, Reason, same_layout
from islands.model.search_settings import Search
from islands.model.trip import BoxKey, Trip, trucks_that_differ
from islands.report.notices import marked_replaced
from islands.report.site import lone_sheet

Answer = dict[str, Any]
_PLAN = TypeAdapter(list[Placement])


class Edit(BaseModel):
    """A tab's plan, and what to do with it."""

    model_config = ConfigDict(extra="forbid")

    trip: str
    base: str
    rows: list[list[Any]]
    draft: Annotated[str, Field(pattern=f"^({drafts.NAME})?$")] = ""
    """The draft that the answer's replaces."""
    reasons: list[tuple[BoxKey, Reason]] = []
    """Why boxes stay. Any other that stays was left out by the planner."""
    move: Move | None = None
    version: str = ""
    offer_left: bool = True
    anyway: bool = False
    agreed: str = ""

    @property
    def plan(self) -> Plan:
        try:
            plan = codec.PLACEMENTS.decode(self.rows)
            _PLAN.dump_python(list(plan), warnings="error")
        except (ValueError, TypeError):
            raise InputError("the request's plan cannot be read") from None
        return plan


class Desk:
    def __init__(self, folder: str, say: saving.Say, evaluations: int | None = None) -> None:
        if storage.is_url(folder):
            raise InputError(f"{folder} is in a bucket; `islands fetch` it, and edit the copy")
        self.folder, self._say, self._evaluations = folder, say, evaluations
        self._reading, self._saving = threading.Lock(), threading.Lock()
        self._seen: tuple[object, Snapshot] | None = None
        self._told: list[str] = []
        """The trips that had drafts at the last look, which most moves need not repeat."""
        self._seeds = itertools.count(1)
        if not self.now.run.results:
            raise InputError(f"{folder} has no plan to edit; `islands status` says how far it is")
        try:
            saving.finish_save(folder, say)
        except (InputError, storage.StorageError) as error:
            say(f"The run's sheets and tables are out of date: {error}")
        self._tell_of_drafts()

    @property
    def now(self) -> Snapshot:
        """Read again whenever any command has changed the folder."""
        with self._reading:
            stamp = [_stamp(Path(self.folder, one)) for one in (read.RUN, read.REQUEST, FILE_NAME)]
            if self._seen is None or self._seen[0] != stamp:
                self._seen = stamp, Snapshot.of(self.folder)
            return self._seen[1]

    @property
    def unsaved(self) -> list[str]:
        """The trips that have a draft."""
        now = self.now
        return list(drafts.unsaved_trips(self.folder, now.run.results, now.chains))

    def overview(self) -> Answer:
        now, unsaved = self.now, self.unsaved
        trips = [
            {
                "name": name,
                "left": len(result.left_behind),
                "edited": result.edited,
                "draft": name in unsaved,
            }
            for name, result in now.run.results.items()
        ]
        return {"name": now.origin.name, "date": now.origin.date, "trips": trips}

    def open(self, name: str) -> Answer:
        """The saved plan, and the others that there are."""
        now = self.now
        trip = now.trip(name)
        load = now.load(trip, now.plan(trip))
        return {
            "trip": view.setting(trip, now.run.settings),
            "base": now.base(trip),
            "view": view.answer(load, now.reasons(trip))
            | {"draft": "", "changed": False, "stale": False, "shown": ""},
            "versions": self._versions(now, trip),
            "notes": list(notes(now, trip)),
        }

    def versions(self, name: str) -> Answer:
        now = self.now
        trip = now.trip(name)
        return {"versions": self._versions(now, trip), "base": now.base(trip)}

    def move(self, edit: Edit) -> Answer:
        """Without a move, the plan is judged as it is, which is how an undo is made."""
        now = self.now
        trip = now.trip(edit.trip, edit.base)
        if edit.move:
            return self._answer(now, trip, edit.move.made(now.load(trip, edit.plan)), edit)
        plan = edit.plan
        for one in saved_versions(now, trip):
            if same_layout(opened(now.load(trip, one.plan), one.plan), plan):
                return self._answer(now, trip, plan, edit, shown=one.id)
        return self._answer(now, trip, plan, edit)

    def recall(self, edit: Edit) -> Answer:
        """Another version, less any boxes that are cancelled since. The tab's own work stays."""
        now = self.now
        trip = now.trip(edit.trip, edit.base)
        for version in versions(self.folder, now, trip):
            if version.id == edit.version:
                plan = opened(now.load(trip, version.plan), version.plan)
                reasons = [
                    (one.key, version.reasons.get(one.key, Reason.ADDED)) for one in trip.boxes
                ]
                draft = version.draft if version.unsaved else ""
                edit = edit.model_copy(update={"draft": draft, "reasons": reasons})
                return self._answer(now, trip, plan, edit, "" if version.draft else version.id)
        raise InputError("that version is gone; another tab may have gone on with it")

    def replan(self, edit: Edit) -> Answer:
        """Each call has a new seed, so that asking again is another try. No draft is written."""
        now = self.now
        trip = now.trip(edit.trip, edit.base)
        settings = now.run.settings.model_copy(update={"search": Search()})
        settings = settings.with_search(evaluations=self._evaluations, seed=next(self._seeds))
        return replanning.replan(trip, edit.plan, settings, offer_left=edit.offer_left)

    def save(self, edit: Edit) -> Answer:
        said: list[str] = []
        with self._saving:
            try:
                saving.save(
                    self.folder,
                    edit.trip,
                    edit.plan,
                    edit.base,
                    said.append,
                    reasons=dict(edit.reasons),
                    anyway=edit.anyway,
                    agreed=edit.agreed,
                )
            finally:
                with self._reading:
                    self._seen = None
                for line in said:
                    self._say(line)
        with suppress(storage.StorageError):
            self._drop(edit.trip, edit.draft)
        self._tell_of_drafts()
        return self.open(edit.trip) | {"said": said}

    def discard(self, edit: Edit) -> Answer:
        self._drop(edit.trip, edit.draft)
        self._tell_of_drafts()
        return self.versions(edit.trip)

    def sheet(self, name: str, number: int) -> bytes:
        """Of a revision, or with 0 of the current plan."""
        now = self.now
        trip = now.trip(name)
        if not number:
            result, differs = now.run.results[name], name in trucks_that_differ(now.run.batch)
            return lone_sheet(trip, now.run.settings, result, now.origin, "", truck_differs=differs)
        for one in now.chain(trip).revisions:
            if one.number == number:
                sheet = lone_sheet(one.trip, one.settings, one.numbered_result, now.origin, "")
                replaced = number != now.chain(trip).current_number(now.run)
                return marked_replaced(sheet, number, replaced=replaced)
        raise InputError(f"trip {name} has no revision {number}")

    def _answer(self, now: Snapshot, trip: Trip, plan: Plan, edit: Edit, shown: str = "") -> Answer:
        """`shown` is the version that the plan is. That is kept anyway, and so gets no draft."""
        changed = not same_layout(plan, now.plan(trip))
        answer = view.answer(now.load(trip, plan), dict(edit.reasons))
        answer |= {"changed": changed, "stale": edit.base != now.base(trip), "shown": shown}
        reasons = dict(answer["reasons"])
        draft = drafts.Draft(plan=plan, base=edit.base, changed=time.time(), reasons=reasons)
        name = draft.name if changed and not shown else ""
        try:
            if name:
                drafts.write_draft(self.folder, trip.name, draft)
            if edit.draft != name:
                self._drop(trip.name, edit.draft)
        except storage.StorageError as error:
            return answer | {"draft": edit.draft, "unkept": str(error)}
        if not (name and edit.draft and trip.name in self._told):
            self._tell_of_drafts()
        return answer | {"draft": name}

    def _tell_of_drafts(self) -> None:
        with self._saving:
            self._told = self.unsaved
            saving.tell_of_drafts(self.folder, self._told)

    def _drop(self, trip: str, draft: str) -> None:
        if draft:
            drafts.drop_draft(self.folder, trip, draft)

    def _versions(self, now: Snapshot, trip: Trip) -> list[Answer]:
        fields = ("id", "title", "note", "current", "draft", "revision", "unsaved")
        return [
            {field: getattr(one, field) for field in fields} | _figures(now, trip, one)
            for one in versions(self.folder, now, trip)
        ]


def _figures(now: Snapshot, trip: Trip, version: Version) -> Answer:
    """Those of a plan for other boxes could not be compared with the others'."""
    if version.other_boxes:
        return {"penalty": None, "left": None}
    return view.score(judge(now.load(trip, opened(now.load(trip, version.plan), version.plan))))


def _stamp(path: Path) -> tuple[int, int, int] | None:
    with suppress(OSError):
        stat = path.stat()
        return stat.st_mtime_ns, stat.st_size, stat.st_ino
    return None
