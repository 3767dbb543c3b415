"""The reset policy: what becomes of islands that have stopped improving."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from islands.search.island import Report


class Response(NamedTuple):
    reset: tuple[int, ...] = ()
    """Islands whose mutation rates go back to the start."""
    restart: tuple[int, ...] = ()
    """Islands that begin anew."""
    stop: bool = False


@dataclass
class Stagnation:
    """Which islands have stagnated since the trip's best plan last improved."""

    when_all: str
    signalled: set[int] = field(default_factory=set)

    def respond(self, reports: Sequence[Report], improved: bool) -> Response:
        stagnant = tuple(number for number, report in enumerate(reports) if report.stagnant)
        if improved:
            self.signalled.clear()
        self.signalled.update(stagnant)
        if len(self.signalled) < len(reports) or self.when_all == "reset":
            return Response(reset=stagnant)
        self.signalled.clear()
        if self.when_all == "stop":
            return Response(stop=True)
        ranked = sorted(range(len(reports)), key=lambda at: (reports[at].left, reports[at].cost))
        worse = tuple(ranked[len(ranked) // 2 :])
        return Response(tuple(at for at in stagnant if at not in worse), worse)
