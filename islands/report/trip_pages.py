"""One trip's load sheet, its planner's page, and its line on the morning page."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from islands.report.charts import ISLAND_COLOURS, penalty_chart, rate_chart
from islands.report.loading_list import loading_list
from islands.report.rendering import render
from islands.report.review import Review
from islands.report.scene import scene
from islands.report.side_view import side_view
from islands.report.top_view import enlarged_views, top_views
from islands.report.unloading import unloading_list


@dataclass(frozen=True, slots=True, kw_only=True)
class Line:
    """What the morning page says of a trip. It is small, so that a large batch fits in memory."""

    name: str
    file: str
    trailer: str
    stops: int
    boxes: int
    fill: float
    weight_kg: float
    payload_kg: float
    terms: dict[str, float]
    dearest: str
    """The explanation of its largest charge."""
    charges: int
    faults: list[str]
    left: Counter[str]
    """How many boxes stay behind, by reason."""
    left_stops: list[int]

    @property
    def penalty(self) -> float:
        return sum(self.terms.values())


class TripPages:
    def __init__(self, review: Review, file: str) -> None:
        self.review = review
        self.file = file
        self.picks = loading_list(review)
        self.drops = unloading_list(review)
        self.faults = review.verdict.faults
        self.charges = review.verdict.dearest_first

    def sheet(self) -> str:
        """The sheet without a page around it, since it is also printed with all the others."""
        review = self.review
        views = [side_view(review, "left"), side_view(review, "right"), *top_views(review)]
        enlarged = list(enlarged_views(review))
        return render("sheet.html", **vars(self), views=views, enlarged=enlarged)

    def page(self) -> str:
        by_term = defaultdict(list)
        for index, charge in enumerate(self.charges):
            by_term[charge.term].append((index, charge.points, charge.text))
        history = self.review.result.history if self.review.result else ()
        return render(
            "trip.html",
            **vars(self),
            by_term=by_term,
            terms=sorted(self.review.verdict.terms.items(), key=lambda term: -term[1]),
            scene=scene(self.review, self.picks, self.drops, [*self.charges, *self.faults]),
            charts=(penalty_chart(history), rate_chart(history)) if history else None,
            islands=sorted({row.island for row in history}),
            island_colours=ISLAND_COLOURS,
        )

    def line(self) -> Line:
        review = self.review
        left = Counter[str]()
        for _, reason, quantity in review.staying:
            left[reason] += quantity
        return Line(
            name=review.trip.name,
            file=self.file,
            trailer=review.trip.trailer,
            stops=len(review.load.stops),
            boxes=len(review.load.placed),
            fill=review.fill,
            weight_kg=review.weight_kg,
            payload_kg=review.trailer.payload_kg,
            terms=review.verdict.terms,
            dearest=self.charges[0].text if self.charges else "",
            charges=len(self.charges),
            faults=[fault.text for fault in self.faults],
            left=left,
            left_stops=sorted({box.stop for box in review.load.left}),
        )
