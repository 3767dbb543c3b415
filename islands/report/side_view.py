"""The load as someone sees it who stands beside the trailer."""

from islands.model.load import PlacedBox, Stack
from islands.model.trip import Side
from islands.report import paper
from islands.report.paper import FONT_SIZES, Frame, View
from islands.report.review import Review
from islands.report.svg import Area, Picture, text_width

_LANE_HEIGHT = 33
_BADGE_SIZE = 24


def side_view(review: Review, side: Side) -> View:
    load, trailer = review.load, review.trailer
    scale = paper.scale_for(trailer)
    far_to_near = sorted(load.stacks, key=lambda stack: -load.gaps_mm(stack)[side])
    walls = {stack: load.between(stack, side) for stack in far_to_near if side in load.sides(stack)}
    outer = [stack for stack, between in walls.items() if not _hidden(stack, between)]
    on_deck = _lanes(review, [s for s in outer if load.compartment(s) == "on"], scale)
    on_floor = _lanes(review, [s for s in outer if load.compartment(s) != "on"], scale)
    frame = Frame(
        scale=scale,
        end_mm=trailer.length_mm,
        up_mm=trailer.height_mm,
        top=6 + _LANE_HEIGHT * len(on_deck),
        mirrored=side == "right",
    )
    body = frame.body
    below = 6 + _LANE_HEIGHT * len(on_floor) + paper.RULER_HEIGHT
    picture = Picture(paper.WIDTH, body.bottom + below)
    paper.draw_zones(picture, frame, trailer)
    for one in (one for stack in far_to_near if stack not in walls for one in stack.placed):
        picture.rect(_area(frame, one), "far")
    _draw_trailer(picture, frame, review)
    for stack, between in walls.items():
        _draw_stack(picture, frame, review, stack, inner=bool(between))
    for stack, between in reversed(walls.items()):
        covers = [_area(frame, one) for other in between for one in other.placed]
        for one in stack.placed:
            _draw_stop(picture, _area(frame, one), covers, one.box.stop)
    _draw_numbers(picture, frame, review, on_floor, body.bottom + 4, _LANE_HEIGHT)
    _draw_numbers(picture, frame, review, on_deck, body.top - 2, -_LANE_HEIGHT)
    title = f"{side.capitalize()} side"
    return View(title, f"as you face it, with the cab to your {side}", picture.markup(title))


def _area(frame: Frame, one: PlacedBox) -> Area:
    return frame.area(one.base.x0, one.base.x1, one.placement.z_mm, one.top_mm)


def _draw_stack(picture: Picture, frame: Frame, review: Review, stack: Stack, inner: bool) -> None:
    for one in stack.placed:
        mark = " fault" if one.box.key in review.at_fault else " inner" if inner else ""
        if mark == " inner":  # It is paler, and must not show what is behind it.
            picture.rect(_area(frame, one), "blank")
        picture.rect(_area(frame, one), f"c{review.colours[one.box.stop]}{mark}")


def _middle_mm(stack: Stack) -> float:
    return (stack.footprint.x0 + stack.footprint.x1) / 2


def _hidden(stack: Stack, between: list[Stack]) -> bool:
    return any(other.footprint.x0 <= _middle_mm(stack) <= other.footprint.x1 for other in between)


def _lanes(review: Review, stacks: list[Stack], scale: float) -> list[list[Stack]]:
    """Rows for the stacks' numbers: narrow stacks take turns, so that no two numbers touch."""
    lanes: list[list[Stack]] = []
    ends: list[float] = []
    for stack in sorted(stacks, key=_middle_mm):
        area = paper.badge_area(_middle_mm(stack) * scale, 0, review.numbers[stack], _BADGE_SIZE)
        lane = next((n for n, end in enumerate(ends) if end + 2 < area.left), len(ends))
        if lane == len(ends):
            lanes.append([])
            ends.append(0)
        lanes[lane].append(stack)
        ends[lane] = area.right
    return lanes[:3]


def _draw_numbers(
    picture: Picture, frame: Frame, review: Review, lanes: list[list[Stack]], y: float, step: int
) -> None:
    for lane, stacks in enumerate(lanes):
        for stack in stacks:
            x, number = frame.x(_middle_mm(stack)), review.numbers[stack]
            area = paper.badge_area(x, y + (lane + 0.5) * step, number, _BADGE_SIZE)
            if paper.draw_badge(picture, area, number, _BADGE_SIZE) and step < 0:
                picture.line([(x, area.bottom), (x, frame.y(stack.placed[-1].top_mm))], "leader")


def _draw_stop(picture: Picture, area: Area, covers: list[Area], stop: int) -> None:
    """A box's stop, on the part of it that shows above the stacks before it."""
    x = area.centre[0]
    for size in FONT_SIZES:
        half = text_width(str(stop), size) / 2 + size / 5
        column = area._replace(left=x - half, right=x + half)
        bottom = min((cover.top for cover in covers if cover.overlaps(column)), default=area.bottom)
        if area.holds(column) and bottom - area.top >= size:
            picture.label(x, (area.top + bottom) / 2, str(stop), size)
            return


def _draw_trailer(picture: Picture, frame: Frame, review: Review) -> None:
    picture.rect(frame.body, "body")
    if bridge := review.trailer.bridge:
        picture.rect(frame.area(0, bridge.length_mm, bridge.clearance_mm, bridge.deck_z_mm), "deck")
    x, y, out = frame.x(0), frame.body.bottom, 1 if frame.mirrored else -1
    cab = [(8, 0), (8, 120), (50, 120), (74, 66), (74, 0), (8, 0)]
    window = [(24, 106), (44, 106), (60, 68), (24, 68), (24, 106)]
    for outline, style in ((cab, "cab"), (window, "blank")):
        picture.line([(x + out * ahead, y - 12 - up) for ahead, up in outline], style)
    picture.rect(Area.around(x + out * 42, y - 12, 36, 36), "wheel", radius=18)
