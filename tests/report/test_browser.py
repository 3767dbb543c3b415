"""The pages in headless Chromium, opened from a folder as a depot opens them."""

import re

import pytest
from playwright.sync_api import expect

from islands.files.names import safe_name
from islands.report import pages
from tests.report.loads import HOSTILE, LONG, SETTINGS, day

pytestmark = pytest.mark.slow

PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}
on_a_phone = pytest.mark.parametrize("visit", [PHONE], indirect=True, ids=["phone"])

MISPLACED_LABELS = """() => [...document.querySelectorAll("svg")].flatMap((svg) => {
  const frame = svg.viewBox.baseVal;
  // A line's box is taller than its digits, by a fifth of the size above and below.
  const labels = [...svg.querySelectorAll("text")].map((text) => {
    const { x, y, width, height } = text.getBBox();
    const spare = text.getAttribute("font-size") / 5;
    return { text: text.textContent, x, right: x + width, y: y + spare, low: y + height - spare };
  });
  const touch = (a, b) => a.x < b.right && b.x < a.right && a.y < b.low && b.y < a.low;
  return labels.filter((a) =>
    a.x < 0 || a.y < 0 || a.right > frame.width || a.low > frame.height || a.right === a.x ||
    labels.some((b) => a !== b && touch(a, b))).map((label) => label.text);
})"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    batch, results = day()
    for name, content in pages(batch, SETTINGS, results):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


@pytest.fixture
def visit(browser, folder, request):
    """Opens a page. Any console error, dialog or request beyond the folder fails the test."""
    screen = getattr(request, "param", {"viewport": {"width": 1300, "height": 900}})
    page = browser.new_page(**screen, offline=True)
    trouble, requests = [], []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("requestfailed", lambda request: trouble.append(request.url))
    page.on("request", lambda request: requests.append(request.url))

    def visit(path):
        page.goto(f"{folder.as_uri()}/{path}")
        return page

    yield visit
    page.close()
    assert trouble == []
    assert [url for url in requests if not url.startswith(folder.as_uri())] == []


def boxes_shown(page, faint=False):
    script = "painter.blocks.filter((b) => b.box).map((b) => [b.box.name, b.at[2], b.faint])"
    return {name: z for name, z, is_faint in page.evaluate(script) if is_faint == faint}


def point_at(page, x_mm, y_mm, z_mm):
    x, y = page.evaluate("(point) => painter.project(point)", [x_mm, y_mm, z_mm])
    page.locator("canvas").hover(position={"x": x, "y": y})
    return x


def test_from_the_morning_page_through_the_stops(visit):
    page = visit("index.html")
    expect(page.locator("#attention th")).to_have_text(["BROKEN", "REFUSED", "ROUTE", "EMPTY"])
    page.locator("#trips").get_by_role("link", name="AWKWARD").click()
    page.get_by_role("button", name="Stops").click()
    expect(page.locator("#caption")).to_have_text(
        "Stop 1, Abel: 1 box; open left for stack 1. First move stack 2. First lift off lamps."
    )
    assert boxes_shown(page) == {"tiles": 0}
    assert boxes_shown(page, faint=True)["lamps"] == 500
    page.get_by_role("button", name="Next").click()
    assert boxes_shown(page) == {"paint": 0}
    page.get_by_role("button", name="Next").click()
    assert boxes_shown(page) == {"lamps": 0, "doors": 0, "sinks": 0}
    expect(page.get_by_role("button", name="Next")).to_be_disabled()


def test_stepping_through_the_loading(visit):
    page = visit("trips/AWKWARD.html")
    page.get_by_role("button", name="Loading").click()
    assert set(boxes_shown(page)) == {"tiles", "lamps"}
    page.locator("#step").fill("3")
    assert set(boxes_shown(page)) == {"tiles", "lamps", "paint", "doors"}
    expect(page.locator("#caption")).to_contain_text("Stack 3: right side, zone A")


def test_the_view_turns_and_names_the_nearest_box_under_the_pointer(visit):
    page = visit("trips/AWKWARD.html")
    across = {}
    for side, nearest in (("Left", "paint"), ("Right", "doors")):
        page.get_by_role("button", name=side, exact=True).click()
        across[side] = point_at(page, 600, 1240, 250)
        expect(page.locator("#tip")).to_contain_text(nearest)
    assert across["Left"] < across["Right"]
    before = page.evaluate("canvas.toDataURL()")
    page.mouse.down()
    page.mouse.move(400, 500)
    page.mouse.up()
    assert page.evaluate("canvas.toDataURL()") != before


def test_a_penalty_points_at_its_boxes(visit):
    page = visit("index.html")
    page.locator("tr", has_text="BRIDGED").locator(".why a").click()
    expect(page.locator('[data-remark="0"]')).to_have_attribute("aria-pressed", "true")
    page = visit("trips/AWKWARD.html")
    page.get_by_text("Wrong side for the client").click()
    page.get_by_role("button", name="client wants right").click()
    assert boxes_shown(page) == {"paint": 0}


def test_trips_can_be_sorted_and_found(visit):
    page = visit("index.html")
    page.get_by_role("button", name="Boxes").click()
    expect(page.locator("#trips tbody th").first).to_contain_text("CARTONS")
    page.get_by_label("Find a trip").fill("bri")
    expect(page.locator("#trips tbody th:visible")).to_have_text(["BRIDGED"])


def test_each_view_is_drawn_as_someone_standing_there_sees_it(visit):
    page = visit("sheets/AWKWARD.html")

    def place(view, stack):
        return page.get_by_label(view).locator(".number", has_text=str(stack)).bounding_box()

    middle = page.viewport_size["width"] / 2
    assert place("Left side", 2)["x"] < place("Left side", 4)["x"] < middle
    assert place("Right side", 3)["x"] > middle
    # With the cab to the left of the page, the trailer's right side is the upper one.
    assert place("Floor", 3)["y"] < place("Floor", 1)["y"] < place("Floor", 2)["y"]
    assert place("Floor", 2)["x"] < place("Floor", 4)["x"]


def test_nothing_is_clipped_or_overlaps(visit):
    page = visit("sheets.html")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 718, "height": 1040})  # A4 within its margins.
    for path in ("sheets.html", "index.html", f"trips/{safe_name(LONG)}.html", "trips/EMPTY.html"):
        visit(path)
        page.evaluate("document.querySelectorAll('details').forEach((one) => (one.open = true))")
        assert page.evaluate(MISPLACED_LABELS) == [], path
        assert page.evaluate("document.documentElement.scrollWidth") <= 718, path


def test_the_charts_are_behind_a_fold(visit):
    for path, title in (
        ("index.html", "What the penalties"),
        ("trips/ROUTE.html", "How the search"),
    ):
        page = visit(path)
        expect(page.locator(".chart").first).to_be_hidden()
        page.get_by_text(title).click()
        expect(page.locator(".chart").first).to_be_visible()


@on_a_phone
def test_every_page_fits_a_phone(visit):
    for path in (
        "index.html",
        "trips/STANDARD.html",
        f"trips/{safe_name(LONG)}.html",
        "sheets.html",
    ):
        page = visit(path)
        # A sheet that is out of sight is not laid out, and one in sight clips what juts out.
        page.add_style_tag(content=".sheet { content-visibility: visible; }")
        assert page.evaluate("document.documentElement.scrollWidth") == 360, path
    whole = "(tables) => tables.every((one) => one.scrollWidth <= one.clientWidth)"
    assert page.locator(".axles").evaluate_all(whole)


@on_a_phone
def test_a_pinch_zooms_the_view_and_one_finger_turns_it(visit):
    page = visit("trips/AWKWARD.html")
    page.locator("canvas").scroll_into_view_if_needed()
    at = page.locator("canvas").bounding_box()
    session = page.context.new_cdp_session(page)

    def touch(*steps):
        """Each step has each finger's place, from the middle of the view."""
        for kind, fingers in (("Start", steps[0]), *(("Move", one) for one in steps), ("End", [])):
            points = [
                {"x": at["x"] + at["width"] / 2 + x, "y": at["y"] + at["height"] / 2 + y, "id": n}
                for n, (x, y) in enumerate(fingers)
            ]
            event = {"type": f"touch{kind}", "touchPoints": points}
            session.send("Input.dispatchTouchEvent", event)

    still = "[painter.turn, painter.tilt, scrollY, visualViewport.scale]"
    before = page.evaluate(still)
    touch(*([(0, -y), (0, y)] for y in range(30, 91, 10)))
    assert page.evaluate("painter.zoom") == pytest.approx(3, rel=0.01)
    touch(*([(-x, 0), (x, 0)] for x in range(100, 49, -10)))
    assert page.evaluate("painter.zoom") == pytest.approx(1.5, rel=0.01)
    assert page.evaluate(still) == before
    touch(*([(x, 0)] for x in range(0, 61, 20)))
    assert page.evaluate("painter.turn") < before[0]


def test_users_text_stays_text(visit):
    file = f"{safe_name(HOSTILE)}.html"
    for path in ("index.html", f"sheets/{file}", f"trips/{file}"):
        page = visit(path)
        expect(page.locator("body")).to_contain_text(HOSTILE)
        assert page.locator("img").count() == 0
    point_at(page, 600, 0, 300)
    expect(page.locator("#tip")).to_contain_text(HOSTILE)
    assert page.locator("img").count() == 0


def test_one_click_prints_every_sheet(visit):
    page = visit("index.html")
    page.add_init_script("window.print = () => { document.title = 'printed'; }")
    page.get_by_role("link", name="Print every sheet").click()
    expect(page).to_have_title("printed")
    expect(page.locator(".sheet").first).to_contain_text("REFUSED")
    assert page.locator(".sheet").count() == 1 + len(day()[0].trips)


def test_a_sheet_prints_on_a4(visit):
    pdf = visit("sheets/BRIDGED.html").pdf(prefer_css_page_size=True)
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)
    assert len(sizes) == 2
    assert [float(points) for points in sizes[0]] == pytest.approx([595, 842], abs=1)
