"""What the sheet's pictures share: the scale, the trailer's outline, the ruler, stack numbers.

Pictures are measured in tenths of a millimetre on A4 paper.
"""

from dataclasses import dataclass
from typing import NamedTuple

from markupsafe import Markup

from islands.model.trailer import Trailer
from islands.report.svg import Area, Picture, text_width
from islands.report.zones import zones

WIDTH = 1900
CAB_WIDTH = 78
LENGTH = WIDTH - 2 * (CAB_WIDTH + 2) + 40
"""The most that a trailer's length takes: there is a cab at one end only."""
TALLEST = 380
RULER_HEIGHT = 38
FONT_SIZES = (28, 24, 20)
"""A label takes the largest that fits. The smallest is under six points."""


class View(NamedTuple):
    title: str
    hint: str
    svg: Markup


def scale_for(trailer: Trailer) -> float:
    """Paper units per millimetre of trailer."""
    return min(LENGTH / trailer.length_mm, TALLEST / max(trailer.height_mm, trailer.width_mm))


@dataclass(frozen=True, slots=True, kw_only=True)
class Frame:
    """Where a stretch of the trailer lies in a picture. Up is z from the side, and y from above."""

    scale: float
    start_mm: int = 0
    end_mm: int
    up_mm: int
    top: float
    mirrored: bool = False

    @property
    def body(self) -> Area:
        return self.area(self.start_mm, self.end_mm, 0, self.up_mm)

    def x(self, x_mm: float) -> float:
        along = self.end_mm - x_mm if self.mirrored else x_mm - self.start_mm
        return (
            WIDTH - LENGTH - CAB_WIDTH - 2 if self.mirrored else CAB_WIDTH + 2
        ) + along * self.scale

    def y(self, up_mm: float) -> float:
        return self.top + (self.up_mm - up_mm) * self.scale

    def area(self, x0_mm: float, x1_mm: float, low_mm: float, high_mm: float) -> Area:
        left, right = sorted((self.x(x0_mm), self.x(x1_mm)))
        return Area(left, self.y(high_mm), right, self.y(low_mm))


def draw_zones(picture: Picture, frame: Frame, trailer: Trailer) -> None:
    """Lines through the trailer, and at the picture's foot a ruler with letters and metres."""
    top = picture.area.bottom - RULER_HEIGHT
    shown = [z for z in zones(trailer) if z.end_mm > frame.start_mm and z.start_mm < frame.end_mm]
    bands = []
    for zone in shown:
        span = frame.area(max(zone.start_mm, frame.start_mm), min(zone.end_mm, frame.end_mm), 0, 0)
        bands.append(span._replace(top=top + 4, bottom=top + RULER_HEIGHT - 4))
    middle = top + RULER_HEIGHT / 2
    picture.line([(frame.body.left, middle), (frame.body.right, middle)], "ruler")
    inner = [zone.start_mm for zone in shown[1:]]
    for x_mm in (frame.start_mm, frame.end_mm, *inner):
        words, x = f"{round(x_mm / 1000, 2):g} m", frame.x(x_mm)
        picture.line([(x, frame.body.top), (x, top + 6)], "zone")
        _on_ruler(picture, x, middle, words, 20, "metres")
    for zone, band in zip(shown, bands, strict=True):
        _on_ruler(picture, band.centre[0], middle, zone.name, 26, "letter")


def _on_ruler(picture: Picture, x: float, y: float, words: str, size: int, style: str) -> None:
    room = Area.around(x, y, text_width(words, size) + (20 if style == "letter" else 4), size)
    if picture.claim(room):
        picture.rect(room, "blank")
        picture.text(x, y, words, size, style)


def badge_area(x: float, y: float, number: int, size: int) -> Area:
    return Area.around(
        x, y, max(text_width(str(number), size) + 0.3 * size, 1.2 * size), 1.2 * size
    )


def draw_badge(picture: Picture, area: Area, number: int, size: int) -> bool:
    """A stack's number, white on black so that it is never taken for a stop's."""
    if free := picture.claim(area):
        picture.rect(area, "badge", radius=5)
        picture.text(*area.centre, str(number), size, "number")
    return free
