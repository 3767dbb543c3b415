"""Which column of a file holds which field."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from islands.errors import InputError
from islands.files.grid import Cell, Grid, text_of
from islands.files.order_table import OWN_COLUMNS
from islands.files.orders import cues
from islands.files.orders.headers import SIZE_ORDER, Meaning, meaning_of, unit_in
from islands.files.orders.questions import question, setting
from islands.files.orders.vocabulary import PER_LINE_WORDS, is_pallet_type, key_of
from islands.files.text import fold, listed, nearest, quoted
from islands.model.columns import COLUMNS, WRITTEN
from islands.model.reading import UNITS, split_key, units_of

_THREE_SIZES = re.compile(r"([\d.,]+ ?[a-z]{0,2} ?[x×*] ?){2}[\d.,]+ ?[a-z]{0,2}", re.IGNORECASE)


@dataclass(frozen=True)
class Source:
    """The column that a field is read from."""

    index: int
    header: str
    unit: str | None = None
    """As the header names it."""
    set_unit: str | None = None
    """As the key in `[columns]` names it."""
    order: tuple[str, ...] = SIZE_ORDER
    rank: int = 0
    """How vague its header is. One that the settings chose has -1."""

    @property
    def stated_unit(self) -> str | None:
        return self.unit or self.set_unit


@dataclass(frozen=True)
class Layout:
    sources: dict[str, Source]
    others: dict[str, int]
    """The columns to carry through, by the header that they get in the outputs."""
    spare: dict[int, str]
    """By index, the headers of those that the settings do not explain."""
    own_file: bool
    """Whether it has the header of a table that `islands` writes, which is never questioned."""


class NoOrderListError(InputError):
    """Nothing in the file looks like the header of an order list."""


class Names:
    """The built-in headers, and above them those in a depot's `[columns]`."""

    def __init__(self, columns: Mapping[str, str | Sequence[str]]) -> None:
        self.keys = {
            header: key
            for key, headers in columns.items()
            for header in ([headers] if isinstance(headers, str) else headers)
        }
        self._folded = {fold(header) or header: key for header, key in self.keys.items()}

    def key_of(self, header: str) -> str | None:
        return self.keys.get(header) or self._folded.get(fold(header) or header)

    def meaning(self, header: str) -> Meaning | None:
        built_in = meaning_of(header)
        if not (self.keys and header and (key := self.key_of(header))):
            return built_in
        field = split_key(key)[0]
        if field == "other":
            return None
        if field == "weight" and any(word in fold(header) for word in PER_LINE_WORDS):
            field = "line_weight"
        return Meaning(
            field, -1, unit_in(header, field), built_in.order if built_in else SIZE_ORDER
        )

    def score(self, row: Sequence[str]) -> int:
        """How many fields a row names."""
        return len({meaning.field for text in row if (meaning := self.meaning(text))})


def find_layout(
    grid: Grid, names: Names, units_row: Mapping[int, str], pallets: Container[str]
) -> Layout:
    """Every question about the header is raised at once, as an InputError."""
    own_file = set(OWN_COLUMNS) <= set(grid.header)
    rivals = _rivals(grid, names, own_file)
    if len(rivals) < 2:
        raise NoOrderListError(
            f"{grid.name} has no header that names the columns of an order list, such as length "
            f"and weight. Its fullest first row holds {listed(filter(None, grid.header))}. If that "
            f"is the header, name its columns in the settings, as in {setting('length', 'Lg')}"
        )
    _add_units(rivals, units_row, grid)
    _drop_needless(rivals, grid)
    sources = {field: _source(grid, names, *found[0]) for field, found in rivals.items()}
    if "depth" in sources:
        sources["width" if "length" in sources else "length"] = sources.pop("depth")
    used = {index for found in rivals.values() for index, _ in found}
    spare = [index for index, cells in enumerate(grid.columns) if index not in used and any(cells)]
    unknown = {index: _header(grid, index) for index in spare}
    unknown = {index: header for index, header in unknown.items() if not names.key_of(header)}
    _add_footprint(sources, unknown, grid, pallets)
    for source in sources.values():
        unknown.pop(source.index, None)
    if problems := [*_ties(grid, rivals), *_missing(sources, list(unknown.values()))]:
        raise InputError("\n".join(f"{grid.place}: {problem}" for problem in problems))
    others = _others(grid, names, spare)
    return Layout(sources, others, {} if own_file and _is_written(grid) else unknown, own_file)


def _is_written(grid: Grid) -> bool:
    """`islands` spells out every default, and a person who fills in its header does not."""
    return all(all(grid.columns[grid.header.index(title)]) for title in ("group", "orientation"))


def _add_footprint(
    sources: dict[str, Source], unknown: dict[int, str], grid: Grid, pallets: Container[str]
) -> None:
    """Where sizes are missing, the column that holds them all, or stands for some of them."""
    for index, header in unknown.items() if sources.keys().isdisjoint(SIZE_ORDER) else ():
        texts = [text_of(cell) for cell in grid.columns[index][:1000] if cell]
        if 2 * sum(map(bool, map(_THREE_SIZES.fullmatch, texts))) > len(texts):
            sources.setdefault("size", Source(index, header, unit_in(header, "size")))
    if "size" in sources or all(size in sources for size in SIZE_ORDER):
        return
    for index, header in unknown.items():
        if header in cues.DIAMETER:
            sources.setdefault("diameter", Source(index, header, unit_in(header, "diameter")))
    if sources.keys().isdisjoint(("length", "width", "pallet_type")):
        named = {sources["box"].index: sources["box"].header} if "box" in sources else {}
        for index, header in (unknown | named).items():
            keys = {key_of(text_of(cell)) for cell in set(grid.columns[index][:1000]) if cell}
            known = sum(key in pallets for key in keys)
            other = header in cues.HARMLESS or header in cues.PRICE
            if header in cues.PALLET_TYPE or (known and 3 * known >= len(keys) and not other):
                sources.setdefault("pallet_type", Source(index, header))


_Rivals = dict[str, list[tuple[int, Meaning]]]


def _rivals(grid: Grid, names: Names, own_file: bool) -> _Rivals:
    """For each field, the columns that have its surest name."""
    found: _Rivals = defaultdict(list)
    for index, cells in enumerate(grid.columns):
        header = _header(grid, index)
        # The files that `islands` writes mean what they say, whatever a depot's own exports do.
        plain = own_file and header in WRITTEN
        if meaning := meaning_of(header) if plain else names.meaning(header):
            # The Spanish for a name is the French for a number.
            if fold(header) == "nombre" and meaning.rank > 0 and not _has_digits(cells):
                meaning = Meaning("box", len(COLUMNS["box"].headers))
            if not (meaning.field == "box" and meaning.rank > 0 and _counts_boxes(header, cells)):
                found[meaning.field].append((index, meaning))
    rivals = {}
    for field, columns in found.items():
        filled = [column for column in columns if any(grid.columns[column[0]])] or columns[:1]
        surest = min(meaning.rank for _, meaning in filled)
        rivals[field] = [column for column in filled if column[1].rank == surest]
    return rivals


def _header(grid: Grid, index: int) -> str:
    return grid.header[index] or f"column {index + 1}"


def _counts_boxes(header: str, cells: Sequence[Cell]) -> bool:
    """Under "Colli" may stand a package's name or number, or how many there are."""
    texts = [text_of(cell) for cell in cells[:1000] if cell and cell != header]
    if header not in cues.LIFTS or not all(one.isdecimal() and len(one) < 4 for one in texts):
        return False
    steps = sum(int(after) == int(before) + 1 for before, after in pairwise(texts))
    return steps < 2 or 2 * steps < len(texts)


def _has_digits(cells: Sequence[Cell]) -> bool:
    return any(text_of(cell)[:1].isdigit() for cell in set(cells))


def _add_units(rivals: _Rivals, units_row: Mapping[int, str], grid: Grid) -> None:
    for field, found in rivals.items():
        index, meaning = found[0]
        if not (units_of(field) and (unit := units_row.get(index))):
            continue
        if unit not in units_of(field) or meaning.unit not in (None, unit):
            header = quoted(grid.header[index])
            raise InputError(f"{grid.name}: the unit {unit} under {header} does not agree with it")
        found[0] = index, meaning._replace(unit=unit)


def _drop_needless(rivals: _Rivals, grid: Grid) -> None:
    """Where a file says the same in two ways, keep the plainer, unless the settings chose."""
    for plain, roundabout in ((("weight",), "line_weight"), (SIZE_ORDER, "size")):
        if roundabout not in rivals:
            continue
        for field in plain:
            if (
                field in rivals
                and field != "height"
                and _rank(rivals, roundabout) < _rank(rivals, field)
            ):
                del rivals[field]
        if all(field in rivals for field in plain):
            del rivals[roundabout]
    for field in ("length", "width") if "depth" in rivals else ():
        if {"length", "width"} <= rivals.keys() and _rank(rivals, field) > 0:
            del rivals[field]
    if "size" in rivals or ("length" in rivals and "width" in rivals):
        rivals.pop("depth", None)
    for unit_field, field in (("size_unit", "size"), ("weight_unit", "weight")):
        if unit_field in rivals and not _gives_units(grid, rivals, unit_field, field):
            del rivals[unit_field]


def _rank(rivals: _Rivals, field: str) -> int:
    return rivals[field][0][1].rank


def _gives_units(grid: Grid, rivals: _Rivals, unit_field: str, field: str) -> bool:
    """Whether a column such as "Unit" holds units that are needed, and not "pcs"."""
    units = units_of(field)
    bare = any(units_of(one) is units and not found[0][1].unit for one, found in rivals.items())
    index, meaning = rivals[unit_field][0]
    values = {unit_in_cell(cell) for cell in set(grid.columns[index]) if cell}
    return bare and bool(values) and (meaning.rank <= 0 or values <= set(units))


def unit_in_cell(cell: Cell) -> str | None:
    text = text_of(cell).lower().strip("()[]. ")
    return "t" if text == "to" else UNITS.get(text)  # SAP's tonne is a word in a header.


def _source(grid: Grid, names: Names, index: int, meaning: Meaning) -> Source:
    header = _header(grid, index)
    key = names.key_of(header) if meaning.rank < 0 else None
    return Source(index, header, meaning.unit, split_key(key or "")[1], meaning.order, meaning.rank)


def _ties(grid: Grid, rivals: _Rivals) -> Iterator[str]:
    for field, found in rivals.items():
        headers = [grid.header[index] for index, _ in found]
        if len(headers) > len(set(headers)):
            yield f"two columns are headed {quoted(headers[0])}; rename or delete one"
        elif len(headers) > 1:
            # Where the settings name them all, one has to give way.
            key, case = ("other", "if not") if found[0][1].rank < 0 else (field, "if")
            answers = ((setting(key, header), f"{case} this one") for header in headers)
            yield question(f"the columns {listed(headers)} could each be the {field}.", *answers)
    if "size" in rivals and (plain := rivals.get("length") or rivals.get("width")):
        size, other = (grid.header[found[0][0]] for found in (rivals["size"], plain))
        text = f"the columns {listed([size, other])} both give sizes."
        yield question(text, (setting("size", size), "to go by the first"))


def _missing(sources: Mapping[str, Source], spare: list[str]) -> Iterator[str]:
    given = {*sources, *(SIZE_ORDER if "size" in sources else ())}
    given |= {"weight"} if "line_weight" in sources else set()
    given |= {"length", "width"} if "pallet_type" in sources else set()
    given |= set(SIZE_ORDER) if "diameter" in sources and given.intersection(SIZE_ORDER) else set()
    if "length" not in given and len(types := list(filter(is_pallet_type, spare))) > 1:
        yield f"{listed(types)} each count a type; give each its rows, with a type and a quantity"
        return
    rest = f" Not recognised: {listed(spare)}." if spare else ""
    for field in (*SIZE_ORDER, "weight"):
        if field in given:
            continue
        with_unit = [header for header in spare if unit_in(header, field)]
        guess = nearest(field, with_unit or spare) or next(iter(with_unit), "Its header")
        spare = [header for header in spare if header != guess]
        answers = ((setting(key, guess), case) for key, case in _cases(field).items())
        yield question(f"the column {COLUMNS[field].title} is missing.{rest}", *answers)
        rest = ""


def _cases(field: str) -> dict[str, str]:
    if field == "weight":
        return {field: "if that is per box", "line_weight": "if that is for the whole line"}
    return {field: "if that is its header"}


def _others(grid: Grid, names: Names, spare: Sequence[int]) -> dict[str, int]:
    others: dict[str, int] = {}
    for index in spare:
        header = _header(grid, index)
        if header == "reason":  # Why it stayed behind last time; the outputs give a new one.
            continue
        # In the outputs it must not vie with the column that was preferred to it.
        meaning = names.meaning(header)
        vies = meaning and meaning.rank <= 0 and COLUMNS[meaning.field].role != "helper"
        if vies or header in WRITTEN:
            header += " (other)"
        while header in others:
            header += " (2)"
        others[header] = index
    return others
