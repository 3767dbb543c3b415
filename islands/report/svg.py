"""Just enough SVG for the pictures and charts. Coordinates are rounded to whole units."""

from collections.abc import Iterable
from typing import NamedTuple, Self

from markupsafe import Markup, escape

CHARACTER_WIDTH = 0.6
"""Of the font size: no digit in the pages' typefaces is wider."""


class Area(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, x: float, y: float, width: float, height: float) -> Self:
        return cls(x - width / 2, y - height / 2, x + width / 2, y + height / 2)

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def overlaps(self, other: "Area") -> bool:
        return (
            self.left < other.right
            and other.left < self.right
            and self.top < other.bottom
            and other.top < self.bottom
        )

    def holds(self, other: "Area") -> bool:
        return (
            self.left <= other.left
            and other.right <= self.right
            and self.top <= other.top
            and other.bottom <= self.bottom
        )


def text_width(words: str, size: float) -> float:
    return len(words) * size * CHARACTER_WIDTH


class Picture:
    """Shapes in the order in which they are painted, and the room that labels have taken."""

    def __init__(self, width: float, height: float) -> None:
        self.area = Area(0, 0, width, height)
        self._parts: list[str] = []
        self._taken: list[Area] = []

    def claim(self, area: Area) -> bool:
        """Reserve room for a label, unless it would be cut off or touch another one."""
        if not self.area.holds(area) or any(map(area.overlaps, self._taken)):
            return False
        self._taken.append(area)
        return True

    def rect(self, area: Area, style: str, radius: int = 0) -> None:
        left, top, right, bottom = map(round, area)
        corners = f' rx="{radius}"' if radius else ""
        self._parts.append(
            f'<rect class="{style}" x="{left}" y="{top}" '
            f'width="{max(right - left, 1)}" height="{max(bottom - top, 1)}"{corners}/>'
        )

    def path(self, moves: str, style: str) -> None:
        self._parts.append(f'<path class="{style}" d="{moves}"/>')

    def line(self, points: Iterable[tuple[float, float]], style: str) -> None:
        self.path("M" + " ".join(f"{x:.0f},{y:.0f}" for x, y in points), style)

    def text(self, x: float, y: float, words: str, size: float, style: str = "") -> None:
        """Write `words` with their middle at the height `y`."""
        styled = f' class="{style}"' if style else ""
        self._parts.append(
            f'<text{styled} x="{x:.0f}" y="{y + 0.36 * size:.0f}" font-size="{size:.0f}">'
            f"{escape(words)}</text>"
        )

    def label(self, x: float, y: float, words: str, size: float, style: str = "") -> bool:
        """Write `words` around a point, if there is room."""
        if free := self.claim(Area.around(x, y, text_width(words, size), size)):
            self.text(x, y, words, size, style)
        return free

    def markup(self, title: str) -> Markup:
        return Markup(
            f'<svg viewBox="0 0 {self.area.width:.0f} {self.area.height:.0f}" role="img" '
            f'aria-label="{escape(title)}">{"".join(self._parts)}</svg>'
        )
