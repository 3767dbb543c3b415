"""The default method: fit the boxes, choose what stays if they do not, and lower the penalty."""

from islands.kernel.records import NONE
from islands.search import tuning
from islands.search.stages.stage import Aim, Stage, Stages
from islands.search.standings import Found

_FRUITLESS_COOLINGS = 2


class StackStages(Stages):
    fruitless = 0

    def after(self, stage: Stage | None, improved: bool, remaining: int) -> Stage | None:
        fullest = self.standings.fullest
        if stage is None:
            return self._mend(remaining) or self._fit(remaining)
        if stage.aim is Aim.MEND and self.standings.missing(fullest):
            return self._fit(remaining)
        if fullest is None:
            # Nothing is legal yet, which only pinned stacks can bring about.
            return stage._replace(evaluations=remaining)
        short = stage.aim is Aim.FIT and self.standings.missing(self.standings.leader) > 0
        return (
            (short and self._choose_clients(fullest, remaining))
            or (short and self._shed_boxes(fullest, remaining))
            or self._polish(self.standings.best or fullest, stage, improved, remaining)
        )

    def is_hopeless(self, stage: Stage, spent: int) -> bool:
        standings = self.standings
        late = stage.aim is Aim.FIT and self.choices is None and spent >= 0.3 * stage.evaluations
        return late and standings.missing(standings.fullest) > 3 + 0.05 * len(standings.wanted)

    def _mend(self, budget: int) -> Stage | None:
        if not self.earlier or self.overfull:
            return None
        evaluations = min(budget // 10 + 1, 2000 * self.search.islands)
        return Stage(Aim.MEND, self.standings.wanted, evaluations, self.earlier)

    def _fit(self, budget: int) -> Stage:
        share = 0.15 if self.overfull else 0.8 if self.search.fit_only else 0.6
        return Stage(Aim.FIT, self.standings.wanted, max(1, int(share * budget)), self.earlier)

    def _choose_clients(self, fullest: Found, remaining: int) -> Stage | None:
        """Bisect the choices of clients, leaning toward those that leave few boxes."""
        if not self.standings.whole_clients:
            return None
        self.choices = self._open_choices(fullest)
        if self.choices:
            self.trial = (len(self.choices) - 1) // 3
            return Stage(Aim.FIT, self.choices[self.trial], max(1, remaining // 8), fullest.genes)
        if self.standings.best is None:
            self.standings.split_clients()
        return None

    def _shed_boxes(self, fullest: Found, remaining: int) -> Stage | None:
        if self.standings.whole_clients:
            return None
        return Stage(Aim.SHED, self.standings.wanted, max(1, remaining // 2), fullest.genes)

    def _polish(self, leader: Found, last: Stage, improved: bool, remaining: int) -> Stage | None:
        if last.aim is Aim.POLISH:
            self.fruitless = 0 if improved else self.fruitless + 1
        chosen = self.standings.placed(leader)
        free = self.standings.problem.boxes["pin"][chosen] == NONE
        settled = self.fruitless >= _FRUITLESS_COOLINGS or leader.penalty < 1e-6
        if self.search.fit_only or settled or not free.any():
            return None
        longest = tuning.cooling_evaluations(int(chosen.sum()), self.search.islands)
        if self.earlier and last.aim is not Aim.POLISH:
            # A given plan may be good already: refine it before it is melted down.
            evaluations = max(1, min(longest, remaining // 5))
            return Stage(Aim.POLISH, chosen, evaluations, leader.genes, cooled=0.6)
        evaluations = longest if remaining > 2 * longest else remaining
        return Stage(Aim.POLISH, chosen, evaluations, leader.genes)
