"""A small clean order list, and the ways in which programs save one."""

import csv
import io
import zipfile
from xml.sax.saxutils import escape

import openpyxl
import xlwt

from islands.files.orders import read_batch
from islands.model.settings import Settings
from islands.model.trip import Batch, Box, Trip

HEADER = [
    *("trip", "trailer", "stop", "client", "side", "box", "quantity"),
    *("length_mm", "width_mm", "height_mm", "weight_kg", "group"),
]
LINES = [
    ["T1", "city", 1, "Café Müller", "left", "007", 2, 1200, 800, 950, 240.5, "general"],
    ["T1", "city", 1, "Café Müller", "left", "lamps", 1, 800, 600, 700, 55, "fragile"],
    ["T1", "city", 3, "Total", "right", "paint", 1, 1200, 1000, 1100, 1250, "floor-only"],
    ["T2", "bridge", 1, "Dock, north", "", "wool", 3, 2400, 1100, 550, 38.25, "top-only"],
    ["T2", "bridge", 1, "Dock, north", "", "wool", 1, 1200, 800, 500, 20, "general"],
]


def _boxes(line, units):
    fields = ("stop", "client", "side", "name", "quantity", "length_mm", "width_mm", "height_mm")
    values = dict(zip((*fields, "weight_kg", "group"), line[2:], strict=True))
    values["side"] = values["side"] or None
    del values["quantity"]
    return [Box(unit=unit, **values) for unit in units]


T1 = Trip(
    name="T1",
    trailer="city",
    boxes=(*_boxes(LINES[0], (1, 2)), *_boxes(LINES[1], (1,)), *_boxes(LINES[2], (1,))),
)
T2 = Trip(
    name="T2", trailer="bridge", boxes=(*_boxes(LINES[3], (1, 2, 3)), *_boxes(LINES[4], (4,)))
)
CLEAN = Batch(trips=(T1, T2))


def rows():
    return [list(row) for row in (HEADER, *LINES)]


def changed(table=None, /, **columns):
    """The table with columns replaced or added, as (header, cells or function), or dropped."""
    by_name = {column[0]: list(column) for column in zip(*(table or rows()), strict=True)}
    for name, change in columns.items():
        if change is None:
            del by_name[name]
            continue
        header, cells = change if isinstance(change, tuple) else (change, lambda cell: cell)
        by_name[name] = [header, *(map(cells, by_name[name][1:]) if callable(cells) else cells)]
    return [list(row) for row in zip(*by_name.values(), strict=True)]


def with_cell(line, column, value):
    table = rows()
    table[line][HEADER.index(column)] = value
    return table


def text(table=None, separator=",", end="\n", **options):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=end, **options).writerows(table or rows())
    return out.getvalue()


def xlsx(sheets, merged=(), hidden=()):
    """`merged` has the first row, last row and column of merged cells, counted from 0."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in table:
            sheet.append([None if cell == "" else cell for cell in row])
        for first, last, column in merged:
            sheet.merge_cells(None, first + 1, column + 1, last + 1, column + 1)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def xls(sheets, merged=()):
    book = xlwt.Workbook()
    for name, table in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for at, row in enumerate(table):
            for column, cell in enumerate(row):
                if cell == "#N/A":
                    sheet.row(at).set_cell_error(column, 0x2A)
                elif cell != "":
                    sheet.write(at, column, cell)
        for first, last, column in merged:
            sheet.write_merge(first, last, column, column, table[first][column])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def ods(sheets, merged=()):
    def cell(value, at, column):
        if any(first < at <= last and column == one for first, last, one in merged):
            return "<table:covered-table-cell/>"
        spans = [last - first + 1 for first, last, one in merged if (first, one) == (at, column)]
        kind = "".join(f'table:number-rows-spanned="{span}" ' for span in spans)
        if value == "#N/A":
            kind += 'office:value-type="string" office:string-value="" calcext:value-type="error"'
        elif isinstance(value, str):
            kind += 'office:value-type="string"'
        else:
            kind += f'office:value-type="float" office:value="{value}"'
        return f"<table:table-cell {kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"

    def row(cells, at):
        content = "".join(cell(value, at, column) for column, value in enumerate(cells))
        return f"<table:table-row>{content}</table:table-row>"

    tables = "".join(
        f'<table:table table:name="{name}">{"".join(map(row, table, range(len(table))))}'
        "</table:table>"
        for name, table in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "calcext")
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f"{tables}</office:spreadsheet></office:body></office:document-content>",
        }
    )


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def read(folder, content, settings=None, **options):
    """The batch in a file of rows, text or bytes."""
    if isinstance(content, list):
        content = text(content)
    path = folder / "orders.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_batch([str(path)], Settings.model_validate(settings or {}), **options)
