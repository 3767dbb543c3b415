"""Time the editor's answer to a move, in Chromium, and a save.

    python scripts/bench_editor.py [--boxes 100] [--trips 12]    # see scripts/install-browser

The day is synthetic, and its first trip has that many boxes. A move is timed from the key press
until the page is laid out anew, which includes the request, the checker and writing the draft.
"""

import argparse
import itertools
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from chromium import OFF_THE_NETWORK, find_chromium
from playwright.sync_api import Page, sync_playwright

from islands.editor.desk import Desk
from islands.editor.server import serving
from islands.files.order_table import order_table
from islands.files.tables import csv_bytes
from islands.synthetic import generate_day, generate_trip

MOVES = ("t", "ArrowUp", "Shift+ArrowRight", "Delete")
ROUNDS = 25
STOPWATCH = """() => {
  window.times = [];
  let pressed = null;
  addEventListener("keydown", (event) => (pressed = event.timeStamp), { capture: true });
  new MutationObserver(() => {
    if (document.body.ariaBusy === "true") return;
    document.body.getBoundingClientRect();
    times.push(performance.now() - pressed);
  }).observe(document.body, { attributeFilter: ["aria-busy"] });
}"""
REQUESTS = """performance.getEntriesByType("resource")
  .filter((one) => one.name.endsWith("/move")).map((one) => one.duration)"""
PAINTED = """async () => {
  while (document.body.ariaBusy === "true") await new Promise((wake) => setTimeout(wake, 20));
  await new Promise((wake) => requestAnimationFrame(() => requestAnimationFrame(wake)));
}"""


def plan_day(folder: Path, boxes: int, trips: int) -> str:
    candidates = (generate_trip(number, seed=1)[0] for number in range(1, 5000))
    large = next((trip for trip in candidates if len(trip.boxes) >= boxes), None)
    if large is None:
        sys.exit(f"no synthetic trip has {boxes} boxes")
    day = [replace(large, name="LARGE", boxes=large.boxes[:boxes]), *generate_day(trips, 0)[1:]]
    (folder / "day.csv").write_bytes(csv_bytes(order_table(day)))
    solve = ["solve", str(folder / "day.csv"), "--out", str(folder / "run"), "--fit-only"]
    subprocess.run([sys.executable, "-m", "cluster.cli", *solve, "--in-process"], check=True)
    return str(folder / "run")


def press(page: Page, key: str) -> None:
    page.keyboard.press(key)
    page.evaluate(PAINTED)


def measure(page: Page) -> None:
    page.wait_for_selector("body[aria-busy=false]")
    page.evaluate(STOPWATCH)
    for key in itertools.islice(itertools.cycle(MOVES), ROUNDS * len(MOVES)):
        for one in ("n", key, "Control+z"):
            press(page, one)
    for title, script in (("The request", REQUESTS), ("From key to layout", "times")):
        times = page.evaluate(script)
        print(
            f"{title}, {len(times)} moves and undos: median {statistics.median(times):.0f} ms, "
            f"95% in {statistics.quantiles(times, n=20)[-1]:.0f} ms, slowest {max(times):.0f} ms"
        )
    for key in ("n", "l"):
        press(page, key)
    began = time.perf_counter()
    press(page, "Control+s")
    print(f"{page.inner_text('#state')}, in {time.perf_counter() - began:.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--boxes", type=int, default=100)
    parser.add_argument("--trips", type=int, default=12)
    given = parser.parse_args()
    executable = find_chromium() or sys.exit("no Chromium on PATH; run scripts/install-browser")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        desk = Desk(plan_day(Path(folder), given.boxes, given.trips), print)
        browser = playwright.chromium.launch(executable_path=executable, args=OFF_THE_NETWORK)
        with serving(desk, 0, lambda _: None) as link:
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.goto(f"{link}#LARGE")
            measure(page)


if __name__ == "__main__":
    main()
