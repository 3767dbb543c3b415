"""Which column of a file holds which field."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from islands.errors import InputError
from islands.files.grid import Cell, Grid, text_of
from islands.files.order_table import OWN_COLUMNS
from islands.files.orders.headers import SIZE_ORDER, Meaning, meaning_of, unit_in
from islands.files.orders.vocabulary import HEADERS, PER_LINE_WORDS, TELLTALES
from islands.files.text import fold, listed, nearest, quoted
from islands.model.columns import COLUMNS, FLAGS, WRITTEN
from islands.model.reading import UNITS, split_key, units_of

_OPTIONAL = [name for name, column in COLUMNS.items() if column.role == "optional"]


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


@dataclass(frozen=True)
class Layout:
    sources: dict[str, Source]
    others: dict[str, int]
    """The columns to carry through, by the header that they get in the outputs."""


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


def find_layout(grid: Grid, names: Names, units_row: Mapping[int, str]) -> Layout:
    """Every question about the header is raised at once, as an InputError."""
    own_file = set(OWN_COLUMNS) <= set(grid.header)
    rivals = _rivals(grid, names, own_file)
    if len(rivals) < 2:
        raise NoOrderListError(
            f"{grid.name} has no header that names the columns of an order list, such as trip, "
            f"stop and box. Its fullest first row holds {listed(filter(None, grid.header))}. If "
            "that is the header, name its columns under [columns] in the settings"
        )
    _add_units(rivals, units_row, grid)
    _drop_needless(rivals, grid)
    sources = {field: _source(grid, names, *found[0]) for field, found in rivals.items()}
    if "depth" in sources:
        sources["width" if "length" in sources else "length"] = sources.pop("depth")
    used = {index for found in rivals.values() for index, _ in found}
    spare = [index for index, cells in enumerate(grid.columns) if index not in used and any(cells)]
    spare_headers = [grid.header[index] for index in spare if not names.key_of(grid.header[index])]
    problems = [*_ties(grid, rivals), *_missing(sources, spare_headers)]
    if not own_file:
        problems += [*_unmet(sources, names), *_suspects(sources, spare_headers)]
    if problems:
        place = f"{grid.name}, row {grid.header_row}" if grid.header_row else grid.name
        raise InputError("\n".join(f"{place}: {problem}" for problem in problems))
    return Layout(sources, _others(grid, names, spare))


_Rivals = dict[str, list[tuple[int, Meaning]]]


def _rivals(grid: Grid, names: Names, own_file: bool) -> _Rivals:
    """For each field, the columns that have its surest name."""
    found: _Rivals = defaultdict(list)
    for index, header in enumerate(grid.header):
        # The files that `islands` writes mean what they say, whatever a depot's own exports do.
        plain = own_file and header in WRITTEN
        if meaning := meaning_of(header) if plain else names.meaning(header):
            found[meaning.field].append((index, meaning))
    rivals = {}
    for field, columns in found.items():
        filled = [column for column in columns if any(grid.columns[column[0]])] or columns[:1]
        surest = min(meaning.rank for _, meaning in filled)
        rivals[field] = [column for column in filled if column[1].rank == surest]
    return rivals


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
        if rivals[roundabout][0][1].rank < 0:
            for field in plain:
                if field in rivals and field != "height" and rivals[field][0][1].rank >= 0:
                    del rivals[field]
        if all(field in rivals for field in plain):
            del rivals[roundabout]
    if "size" in rivals or ("length" in rivals and "width" in rivals):
        rivals.pop("depth", None)
    for unit_field, field in (("size_unit", "size"), ("weight_unit", "weight")):
        if unit_field in rivals and not _gives_units(grid, rivals, unit_field, field):
            del rivals[unit_field]


def _gives_units(grid: Grid, rivals: _Rivals, unit_field: str, field: str) -> bool:
    """Whether a column such as "Unit" holds units that are needed, and not "pcs"."""
    units = units_of(field)
    bare = any(units_of(one) is units and not found[0][1].unit for one, found in rivals.items())
    index, meaning = rivals[unit_field][0]
    values = {unit_in_cell(cell) for cell in set(grid.columns[index]) if cell}
    return bare and bool(values) and (meaning.rank <= 0 or values <= set(units))


def unit_in_cell(cell: Cell) -> str | None:
    return UNITS.get(text_of(cell).lower().strip("()[]. "))


def _source(grid: Grid, names: Names, index: int, meaning: Meaning) -> Source:
    header = grid.header[index]
    key = names.key_of(header) if meaning.rank < 0 else None
    return Source(index, header, meaning.unit, split_key(key or "")[1], meaning.order)


def _ties(grid: Grid, rivals: _Rivals) -> Iterator[str]:
    for field, found in rivals.items():
        headers = [grid.header[index] for index, _ in found]
        if len(headers) > len(set(headers)):
            yield f"two columns are headed {quoted(headers[0])}; rename or delete one"
        elif len(headers) > 1:
            yield (
                f"the columns {listed(headers)} could each be the {field}; choose in the "
                f'settings, as in [columns] {field} = "{headers[0]}"'
            )
    if "size" in rivals and (plain := rivals.get("length") or rivals.get("width")):
        size, other = (grid.header[found[0][0]] for found in (rivals["size"], plain))
        yield (
            f"the columns {listed([size, other])} both give sizes; choose in the settings, as in "
            f'[columns] size = "{size}"'
        )


def _missing(sources: Mapping[str, Source], spare: Sequence[str]) -> Iterator[str]:
    given = {*sources, *(SIZE_ORDER if "size" in sources else ())}
    given |= {"weight"} if "line_weight" in sources else set()
    for field, column in COLUMNS.items():
        if field in given or column.role != "required":
            continue
        example = nearest(field, spare) or "Its header"
        yield (
            f"the column {column.title} is missing. If it has another header, say so in the "
            f'settings: [columns] {field} = "{example}"'
            + (f". Not recognised: {listed(spare)}" if any(spare) else "")
        )


def _unmet(sources: Mapping[str, Source], names: Names) -> Iterator[str]:
    """An optional column that the settings name in vain would fall to its default unseen."""
    for header, key in names.keys.items():
        field = split_key(key)[0]
        if field in (*_OPTIONAL, *FLAGS) and field not in sources:
            yield f"there is no column {quoted(header)}, which the settings name as columns.{key}"


def _suspects(sources: Mapping[str, Source], spare: Sequence[str]) -> Iterator[str]:
    """An optional column under an unknown or misspelt name would fall to its default unseen."""
    flags = () if "group" in sources else FLAGS
    lacking = [field for field in (*_OPTIONAL, *flags) if field not in sources]
    known = {name: field for name, (field, _) in HEADERS.items() if field in lacking}
    known |= {name + COLUMNS[field].unit: field for name, field in known.items()}
    for header in spare:
        name = fold(header)[:100]
        close = get_close_matches(name, known, n=1, cutoff=0.84) if len(name) > 4 else []
        fields = [known[match] for match in close]
        fields += [one for one in lacking if any(part in name for part in TELLTALES[one])]
        if fields:
            yield (
                f"is the column {quoted(header)} the {fields[0]}? If so, set [columns] "
                f'{fields[0]} = "{header}" in the settings; if not, other = ["{header}"]'
            )


def _others(grid: Grid, names: Names, spare: Sequence[int]) -> dict[str, int]:
    others: dict[str, int] = {}
    for index in spare:
        header = grid.header[index] or f"column {index + 1}"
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
