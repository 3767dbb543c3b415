"""Redraw docs/plan.png: a trip of the example day, in the 3D view and as its sheet shows it.

python scripts/draw_plan.py [TRIP]    # needs Chromium: see scripts/install-browser
"""

import sys
import tempfile
from pathlib import Path

from chromium import OFF_THE_NETWORK, find_chromium
from playwright.sync_api import Browser, sync_playwright

from islands.files.orders import read_trips
from islands.files.run.pages import write_pages
from islands.model.settings import Settings
from islands.model.trip import Batch, Trip
from islands.report import pages
from islands.search.solve import solve

ROOT = Path(__file__).resolve().parent.parent
EVALUATIONS = 1_000_000


def choose(trips: list[Trip], name: str | None) -> Trip:
    """The trip that is named, or else the fullest one with a bridge."""
    if name is None:
        bridged = [trip for trip in trips if Settings().trailers[trip.trailer].bridge]
        return max(bridged or trips, key=lambda trip: sum(box.volume_m3 for box in trip.boxes))
    by_name = {trip.name: trip for trip in trips}
    return by_name.get(name) or sys.exit(f"choose a trip from {', '.join(by_name)}")


def photograph(browser: Browser, folder: Path) -> bytes:
    page = browser.new_page(viewport={"width": 900, "height": 900}, device_scale_factor=1.5)
    page.goto(next(folder.glob("trips/*.html")).as_uri())
    page.add_style_tag(content="canvas { height: 310px; }")
    page.evaluate("painter.turn = -0.24; painter.tilt = 0.42; painter.paint()")
    view = page.evaluate("canvas.toDataURL()")
    page.goto(next(folder.glob("sheets/*.html")).as_uri())
    side = page.locator("figure svg").first.evaluate("(svg) => svg.outerHTML")
    page.evaluate(
        "(html) => { document.body.innerHTML = html; }",
        '<div style="width:820px; padding:0 14px 10px; background:#fff">'
        f'<img style="width:100%" src="{view}">{side}</div>',
    )
    return page.locator("div").screenshot()


def main() -> None:
    executable = find_chromium() or sys.exit("no Chromium on PATH; run scripts/install-browser")
    settings = Settings().with_search(evaluations=EVALUATIONS)
    trip = choose(read_trips(ROOT / "configs/example-day.csv"), next(iter(sys.argv[1:]), None))
    results = {trip.name: solve(trip, settings)}
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        write_pages(folder, pages(Batch(trips=(trip,)), settings, results), print)
        browser = playwright.chromium.launch(executable_path=executable, args=OFF_THE_NETWORK)
        (ROOT / "docs/plan.png").write_bytes(photograph(browser, Path(folder)))
    print(f"Drew trip {trip.name} in docs/plan.png")


if __name__ == "__main__":
    main()
