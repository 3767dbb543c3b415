"""Writing settings: a depot's own file with some values changed, or a new one."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from islands.errors import InputError
from islands.files.settings import parse_settings
from islands.model.settings import Settings

_HEADING = re.compile(r"\s*\[[^\]]*\]\s*(#.*)?")
_CHANGING = ("penalties", "money")


def with_changes(text: str, settings: Settings) -> str | None:
    """`text`, with the penalties and money of `settings`, and every other line as it is.

    None if it holds them in a form that this cannot change, such as an inline table.
    """
    old, lines = parse_settings(text, ""), text.split("\n")
    for table in _CHANGING:
        for key, value in getattr(settings, table):
            if value != getattr(getattr(old, table), key):
                _set(lines, table, key, _value(value))
    with suppress(InputError):
        if parse_settings("\n".join(lines), "") == settings:
            return "\n".join(lines)
    return None


def _set(lines: list[str], table: str, key: str, value: str) -> None:
    """In the key's own line, else in one that has it commented out, else in a new one."""
    headings = [at for at, line in enumerate(lines) if _HEADING.fullmatch(line)]
    start = next((at for at in headings if re.match(rf"\s*\[\s*{table}\s*\]", lines[at])), None)
    if start is None:
        lines += [*[""] * bool(lines[-1]), f"[{table}]", f"{key} = {value}", ""]
        return
    section = range(start + 1, next((at for at in headings if at > start), len(lines)))
    for mark in ("", r"#\s*"):
        pattern = re.compile(rf"""(\s*{mark}["']?{key}["']?\s*=\s*("[^"]*"|[^\s#]+)\s*)(#.*)?""")
        for at in section:
            if found := pattern.fullmatch(lines[at]):
                line = f"{key} = {value} ".ljust(len(found[1])) + (found[3] or "")
                lines[at] = line.rstrip()
                return
    last = max([start, *(at for at in section if lines[at].partition("#")[0].strip())])
    lines.insert(last + 1, f"{key} = {value}")


def as_toml(settings: Settings) -> str:
    """With every weight, and otherwise only what differs from the defaults."""
    tables, usual = settings.model_dump(exclude_defaults=True), Settings()
    for table in ("trailers", "groups"):
        own, built_in = getattr(settings, table), getattr(usual, table)
        tables[table] = {
            name: one.model_dump(exclude_none=True)
            for name, one in own.items()
            if one != built_in.get(name)
        }
    tables["penalties"] = settings.penalties.model_dump()
    tables["search"] = settings.search.model_dump(exclude_unset=True, exclude_none=True)
    return "\n".join(line for name, table in tables.items() for line in _table(name, table))


def _table(heading: str, table: Mapping[str, Any]) -> Iterator[str]:
    inner = {key: value for key, value in table.items() if isinstance(value, dict)}
    if lines := [f"{_key(key)} = {_value(one)}" for key, one in table.items() if key not in inner]:
        yield from (f"[{heading}]", *lines, "")
    for key, value in inner.items():
        yield from _table(f"{heading}.{_key(key)}", value)


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: Any) -> str:
    """JSON's texts, numbers and lists are TOML's too."""
    whole = isinstance(value, float) and value.is_integer()
    return json.dumps(int(value) if whole else value, ensure_ascii=False)
