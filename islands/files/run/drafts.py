"""Plans that are being edited. They may break rules, and are never plans to load."""

import hashlib
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from islands.files import storage
from islands.files.names import safe_name
from islands.files.run import codec
from islands.files.run.revisions import Chain, read_chains
from islands.model.plan import Plan, Reason, Reasons, same_layout
from islands.model.result import Result

DRAFTS = "state/drafts"
NAME = "[0-9a-f]{16}"


@dataclass(frozen=True, slots=True, kw_only=True)
class Draft:
    plan: Plan
    base: str
    """A mark of the saved plan from which it began."""
    changed: float
    """In seconds since 1970."""
    reasons: Reasons
    """For every box that it leaves."""

    @property
    def name(self) -> str:
        """It follows from the content, so two tabs never write over each other's."""
        text = json.dumps([self.base, sorted(codec.PLACEMENTS.encode(self.plan))])
        return hashlib.sha256(text.encode()).hexdigest()[:16]


def write_draft(folder: str, trip: str, draft: Draft) -> None:
    content = {
        "format_version": codec.FORMAT_VERSION,
        "base": draft.base,
        "changed": draft.changed,
        "plan": codec.PLACEMENTS.encode(draft.plan),
        "left_behind": [(*key, reason.name) for key, reason in draft.reasons.items()],
    }
    storage.write_bytes(_location(folder, trip, draft.name), json.dumps(content).encode())


def read_drafts(folder: str, trip: str) -> dict[str, Draft]:
    """By name, the latest first."""
    drafts = {}
    for file in storage.list_files(storage.join(folder, f"{DRAFTS}/{safe_name(trip)}")):
        if named := re.fullmatch(rf"({NAME})\.json", file):
            with suppress(storage.MissingFileError, *codec.DAMAGE):
                content = json.loads(storage.read_bytes(_location(folder, trip, named[1])))
                plan = codec.PLACEMENTS.decode(content["plan"])
                left = content.get("left_behind", ())
                reasons = {(stop, box, unit): Reason[why] for stop, box, unit, why in left}
                drafts[named[1]] = Draft(
                    plan=plan, base=content["base"], changed=content["changed"], reasons=reasons
                )
    return dict(sorted(drafts.items(), key=lambda item: -item[1].changed))


def unsaved_drafts(folder: str, current: Result, chain: Chain) -> dict[str, Draft]:
    """A draft's file may outlast its save: in a second tab, or if the editor is killed."""

    def saved(draft: Draft) -> bool:
        return same_layout(draft.plan, current.plan) or any(
            datetime.fromisoformat(one.saved).timestamp() >= draft.changed
            and same_layout(draft.plan, one.result.plan)
            for one in chain.revisions
            if one.chosen
        )

    return {name: one for name, one in read_drafts(folder, current.trip).items() if not saved(one)}


def unsaved_trips(
    folder: str, results: Mapping[str, Result], chains: Mapping[str, Chain] | None = None
) -> tuple[str, ...]:
    """A caller that has read the folder's `chains` may spare this a second reading."""
    if storage.is_url(folder):  # The editor works on disks only.
        return ()
    files = storage.list_files(storage.join(folder, DRAFTS), recursive=True)
    keys = {file.partition("/")[0] for file in files}
    if not keys:
        return ()
    chains = read_chains(folder) if chains is None else chains
    return tuple(
        trip
        for trip, result in results.items()
        if (key := safe_name(trip)) in keys
        and unsaved_drafts(folder, result, chains.get(key, Chain()))
    )


def drop_draft(folder: str, trip: str, name: str) -> None:
    storage.delete(_location(folder, trip, name))


def _location(folder: str, trip: str, name: str) -> str:
    return storage.join(folder, f"{DRAFTS}/{safe_name(trip)}/{name}.json")
