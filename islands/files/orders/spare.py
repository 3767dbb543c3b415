"""A column that no header explains, and what its values show."""

import re
from collections.abc import Container, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from islands.files.grid import Cell, text_of
from islands.files.orders import cues
from islands.files.orders.vocabulary import NOTHING, SPREADSHEET_ERROR, key_of

_FEW = 60
_WHOLE = re.compile(r"(0|[1-9]\d{0,3})(?:[.,]0|[.,]000)?(?: ?(?:x|pcs?|st|stk|pal|plts?))?", re.I)
_MONEY = re.compile(r".*[€$£¥].*|[\d.,' ]+[.,]\d\d")
_NOTHING = NOTHING | {"-", "–", "—", "n/a"}


@dataclass(frozen=True)
class Spare:
    index: int
    header: str
    cells: Sequence[Cell]

    @cached_property
    def texts(self) -> set[str]:
        """Its distinct values. An error is no evidence, and is a flaw if the column gets used."""
        texts = (text for text in map(text_of, set(self.cells)) if text.lower() not in _NOTHING)
        return {text for text in texts if text[0] != "#" or not SPREADSHEET_ERROR.fullmatch(text)}

    @cached_property
    def keys(self) -> set[str]:
        """Its values as keywords, if they are few enough to be that."""
        return set(map(key_of, self.texts)) if len(self.texts) <= _FEW else set()

    def holds_only(self, keys: Container[str]) -> bool:
        return bool(self.keys) and all(key in keys for key in self.keys)

    @cached_property
    def harmless(self) -> bool:
        """Whether its header says that it has no bearing on a load."""
        header = self.header
        if header in cues.HARMLESS or header in cues.PRICE or header in cues.REMARK:
            return True
        named = header in cues.NUMBERED and not cues.says_only(header, cues.NUMBERED, cues.FILLER)
        return named or any(sign in header for sign in "€$£%°")

    @property
    def is_money(self) -> bool:
        return self.header in cues.PRICE or all(map(_MONEY.fullmatch, self.texts))

    @cached_property
    def wholes(self) -> list[int | None]:
        """Each row's whole number, if nine values in ten are one, and otherwise nothing."""
        if len(self.texts) > 1000:
            return []
        found = {text: int(match[1]) for text in self.texts if (match := _WHOLE.fullmatch(text))}
        if not found or len(found) < 0.9 * len(self.texts):
            return []
        by_cell = {cell: found.get(text_of(cell)) for cell in set(self.cells)}
        return list(map(by_cell.__getitem__, self.cells))

    @cached_property
    def numbers(self) -> list[int]:
        return [number for number in self.wholes if number is not None]

    def counts_rows(self, *scopes: Sequence[Hashable]) -> bool:
        """Whether it numbers the lines, by ones or tens, afresh only where some scope changes."""
        numbers = self.wholes
        if not numbers or None in numbers:
            return False
        step, steps = 10 if numbers[0] == 10 else 1, 0
        for at, (before, number) in enumerate(pairwise(self.numbers), 1):
            if number == before + step:
                steps += 1
            elif number != step or all(scope[at] == scope[at - 1] for scope in scopes):
                return False
        # Two rows with 1 and 2 may as well be counts, unless they lead the row.
        leads = self.index == 0 or self.header in cues.NUMBERED
        return leads or (numbers[0] == step and steps >= 2 and 2 * steps >= len(numbers))

    def is_one_for_each(self, scope: Sequence[Hashable]) -> bool:
        """Whether no two rows of one trip, say, differ in it."""
        pairs = {pair for pair in zip(scope, self.cells, strict=True) if pair[1]}
        return len(pairs) == len({key for key, _ in pairs})

    def describes(self, scope: Sequence[Hashable]) -> bool:
        """Whether it follows the stop, say, in too many rows to be about their goods."""
        groups = len(set(scope))
        varies = len(set(self.cells)) > 1
        return (
            varies and len(scope) - groups >= 6 and self.is_one_for_each(scope) and all(self.cells)
        )
