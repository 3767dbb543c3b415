"""Migration: an island's best parents replace its neighbours' worst, and bring their rates."""

from collections.abc import Sequence

from islands.kernel import records
from islands.kernel.records import unpack
from islands.model.search_settings import Search
from islands.search.island import Island

_Parent = tuple[tuple[int, float], bytes, bytes]
"""Its (rank, cost), its member record and its genes."""


def migrate(islands: Sequence[Island], search: Search) -> list[Island]:
    """The islands after all have sent their migrants at the same moment."""
    if search.topology == "none" or len(islands) == 1:
        return list(islands)
    parents = [_parents(island) for island in islands]
    leaving = sorted(
        (parent, source) for source, own in enumerate(parents) for parent in own[: search.migrants]
    )
    moved = []
    for number, island in enumerate(islands):
        if search.topology == "ring":
            arrivals = parents[number - 1][: search.migrants]
        else:
            others = (parent for parent, source in leaving if source != number)
            arrivals = [next(others) for _ in range(search.migrants)]
        _, members, genomes = zip(*parents[number][: -search.migrants], *arrivals, strict=True)
        moved.append(Island(island.state, b"".join(members), b"".join(genomes)))
    return moved


def _parents(island: Island) -> list[_Parent]:
    """Best first."""
    members = unpack(island.members, records.Member)
    size, length = members.itemsize, len(island.genomes) // len(members)
    return sorted(
        (
            (rank, cost),
            island.members[at * size : (at + 1) * size],
            island.genomes[at * length : (at + 1) * length],
        )
        for at, (rank, cost, *_) in enumerate(members.tolist())
    )
