"""What is put on a page after it was drawn, and taken off again, leaving the rest as it is."""

import re
from collections.abc import Sequence

from islands.report.rendering import render

_PLACE = re.compile(rb"</header>(<!--notice-->.*?<!--/notice-->)?", re.DOTALL)


def marked_replaced(sheet: bytes, number: int, *, replaced: bool) -> bytes:
    """The sheet of a revision."""
    return _with_notice(sheet, render("replaced.html", number=number) if replaced else "")


def naming_unsaved(morning_page: bytes, trips: Sequence[str]) -> bytes:
    return _with_notice(morning_page, render("unsaved.html", trips=trips) if trips else "")


def _with_notice(page: bytes, html: str) -> bytes:
    notice = f"<!--notice-->{html}<!--/notice-->" if html else ""
    return _PLACE.sub(lambda _: f"</header>{notice}".encode(), page, count=1)
