"""The paper's method: one search for everything, and one more without the clients that stay."""

from islands.search.stages.stage import Aim, Stage, Stages


class StepStages(Stages):
    def after(self, stage: Stage | None, improved: bool, remaining: int) -> Stage | None:
        standings = self.standings
        if stage is None:
            return Stage(Aim.STEPS, standings.wanted, remaining, self.earlier)
        if standings.fullest is None:
            return stage._replace(evaluations=remaining)
        if not standings.missing(standings.leader):
            return None
        if standings.whole_clients:
            # The little budget that is kept back goes to the surest choice.
            surest = self._open_choices(standings.fullest)[-1:]
            self.choices = surest or ([standings.placed(standings.best)] if standings.best else [])
            if self.choices:
                return Stage(Aim.STEPS, self.choices[0], remaining, standings.fullest.genes)
            standings.split_clients()
        return stage._replace(evaluations=remaining, earlier=b"")

    def is_hopeless(self, stage: Stage, spent: int) -> bool:
        standings = self.standings
        undecided = standings.whole_clients and self.choices is None
        late = spent >= 0.9 * stage.evaluations
        return undecided and late and standings.missing(standings.fullest) > 0
