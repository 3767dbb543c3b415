"""Redraw docs/editor.png: a trip of the example day, with one stack locked and one misplaced.

python scripts/draw_editor.py    # needs Chromium: see scripts/install-browser
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from chromium import OFF_THE_NETWORK, find_chromium
from playwright.sync_api import sync_playwright

from islands.editor.desk import Desk
from islands.editor.server import serving

ROOT = Path(__file__).resolve().parent.parent
KEYS = ("n", "l", "n", "l", "p", "p", "p", *["Shift+ArrowLeft"] * 4)


def main() -> None:
    executable = find_chromium() or sys.exit("no Chromium on PATH; run scripts/install-browser")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        run, orders = f"{folder}/example", str(ROOT / "configs/example-day.csv")
        solve = ["solve", orders, "--trip", "T002", "--out", run, "--in-process"]
        subprocess.run([sys.executable, "-m", "cluster.cli", *solve], check=True)
        browser = playwright.chromium.launch(executable_path=executable, args=OFF_THE_NETWORK)
        with serving(Desk(run, print), 0, lambda _: None) as link:
            page = browser.new_page(viewport={"width": 1240, "height": 600})
            page.goto(link)
            for key in KEYS:
                page.wait_for_selector("body[aria-busy=false]")
                page.keyboard.press(key)
            page.wait_for_selector("body[aria-busy=false]")
            page.screenshot(path=ROOT / "docs/editor.png")


if __name__ == "__main__":
    main()
