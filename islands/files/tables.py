"""Write tables as Parquet, or as CSV that is safe in a spreadsheet and reads back unchanged."""

import csv
import io
import re

import pyarrow as pa
import pyarrow.parquet as pq

# An apostrophe in front makes a spreadsheet show the cell as text. Text that already looks guarded
# gets one more, so that taking one off always gives the original.
_NEEDS_GUARD = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_LOOKS_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def csv_bytes(table: pa.Table) -> bytes:
    """UTF-8, with the byte-order mark that Excel needs if any text is beyond ASCII."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    # The csv module quotes only the line end that it writes, but readers split on a lone CR too.
    quoting_writer = csv.writer(out, lineterminator="\n", quoting=csv.QUOTE_ALL)
    header = [_text(name) for name in table.column_names]
    (quoting_writer if "\r" in "".join(header) else writer).writerow(header)
    for part in table.to_batches(max_chunksize=50_000):
        for row in zip(*(map(_text, column.to_pylist()) for column in part.columns), strict=True):
            (quoting_writer if "\r" in "".join(row) else writer).writerow(row)
    text = out.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", errors="replace")


def parquet_bytes(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    pq.write_table(table, sink, compression="zstd")
    return bytes(sink.getvalue())


def unguard(text: str) -> str:
    """The text of a cell without the apostrophe that `csv_bytes` put in front of it."""
    return text[1:] if text.startswith("'") and _NEEDS_GUARD.match(text) else text


def number_text(number: float) -> str:
    """A number that no reader can take for another: 1.234 is written as 1.2340."""
    text = repr(number).removesuffix(".0")
    return text + "0" if _LOOKS_LIKE_THOUSANDS.fullmatch(text) else text


def value_text(value: object) -> str:
    if isinstance(value, float):
        return number_text(value)
    return "" if value is None else str(int(value) if isinstance(value, bool) else value)


def _text(value: object) -> str:
    if isinstance(value, str):
        return "'" + value if _NEEDS_GUARD.match(value) else value
    return value_text(value)
