"""What the reader took for granted about a whole batch, in a few sentences."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from islands.files.orders.one_file import FileAccount
from islands.model.fleet import own_trailers
from islands.model.settings import Settings
from islands.model.trip import Trip
from islands.words import count, listing


def about_trailers(
    trips: Sequence[Trip], unnamed: Collection[str], settings: Settings, given: str | None
) -> Iterator[str]:
    """`unnamed` are the trips that name no trailer, and `given` is the one chosen for those."""
    own = own_trailers(settings)
    examples = settings.trailers.keys() - own
    on_examples = [trip for trip in trips if trip.trailer in examples] if own else []
    if on_examples:
        used = listing(dict.fromkeys(repr(trip.trailer) for trip in on_examples))
        yield (
            f"Warning: an example trailer ({used}) is used for {_named(on_examples)}, though the "
            f"depot has trailers of its own: {listing(own, 6)}. Name one in a trailer column, or "
            "with --trailer."
        )
    told = {trip.name for trip in on_examples}
    if rest := [trip for trip in trips if trip.name in unnamed and trip.name not in told]:
        why = "as --trailer says" if given else "by default"
        yield f"No trailer is named for {_named(rest)}: {rest[0].trailer!r}, {why}."


def _named(trips: Sequence[Trip]) -> str:
    return f"trip{'s' * (len(trips) > 1)} {listing((trip.name for trip in trips), 4)}"


def about_files(accounts: Sequence[FileAccount]) -> Iterator[str]:
    """What holds for several files is said once."""
    files: dict[str, list[str]] = defaultdict(list)
    for account in accounts:
        for sentence in account.assumed:
            files[sentence].append(account.name)
    for sentence, names in files.items():
        if len(names) == len(accounts):
            yield sentence
        else:
            yield f"{names[0] if len(names) == 1 else count(len(names), 'file')}: {sentence}"
