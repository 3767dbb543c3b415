"""The editor in headless Chromium, with a mouse, a finger and the keyboard."""

import pytest
from playwright.sync_api import expect

from islands.editor.desk import Desk
from islands.editor.server import serving
from tests.editor.days import HOSTILE, place_of
from tests.support import table

pytestmark = pytest.mark.slow

LAPTOP = {"viewport": {"width": 1366, "height": 768}}
TABLET = {"viewport": {"width": 820, "height": 1180}, "has_touch": True, "is_mobile": True}
both_ways = pytest.mark.parametrize("screen", [LAPTOP, TABLET], ids=["mouse", "touch"])

IDLE = """async () => {
  const end = Date.now() + 300_000;  // A re-plan may have to compile the search.
  while (document.body.ariaBusy !== "false") {
    if (Date.now() > end) throw new Error("the page stays busy");
    await new Promise((wake) => setTimeout(wake, 5));
  }
}"""


class Planner:
    def __init__(self, page, touch):
        self.page, self.touch = page, touch
        self._devices = page.context.new_cdp_session(page)
        self.wait()

    def wait(self):
        self.page.evaluate(IDLE)

    def press(self, selector, wait=True):
        self.page.bring_to_front()
        (self.page.tap if self.touch else self.page.click)(selector)
        if wait:
            self.wait()

    def type(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.wait()

    def middle(self, selector):
        box = self.page.locator(selector).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def point(self, x_mm, y_mm, level="#floor"):
        box = self.page.locator(level).bounding_box()
        scale = box["height"] / 2480
        return box["x"] + x_mm * scale, box["y"] + box["height"] - y_mm * scale

    def drag(self, selector, to):
        self.page.bring_to_front()
        (x, y), (to_x, to_y) = self.middle(selector), to
        path = [(x + (to_x - x) * step / 4, y + (to_y - y) * step / 4) for step in range(1, 5)]
        if self.touch:
            self._finger("touchStart", (x, y))
            for point in path:
                self._finger("touchMove", point)
            self._finger("touchEnd")
        else:
            self.page.mouse.move(x, y)
            self.page.mouse.down()
            for point in path:
                self.page.mouse.move(*point)
            self.page.mouse.up()
        expect(self.page.locator(".carried")).to_have_count(0)
        self.wait()

    def _finger(self, kind, *points):
        touches = [{"x": x, "y": y} for x, y in points]
        self._devices.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})

    @property
    def position(self):
        return tuple(int(self.page.input_value(field)) for field in ("#x_mm", "#y_mm"))

    def sees(self, selector, text):
        expect(self.page.locator(selector)).to_contain_text(text)


def pile(name):
    return f".pile[data-stack='{name}']"


def grip(name):
    return f".box:has-text('{name}') .grip"


@pytest.fixture
def screen():
    return LAPTOP


@pytest.fixture
def visit(browser, run, screen):
    """Opens a tab. An error, a breach of the policy or a request to elsewhere fails the test."""
    links, trouble = [], []
    with serving(Desk(str(run), print, 5000), 0, links.append) as link:
        links.append(link)
        context, own = browser.new_context(**screen), link.partition("?")[0]
        context.on("console", lambda one: "409" in one.text or trouble.append(one.text))
        context.on("weberror", lambda one: trouble.append(one.error))
        context.on("request", lambda one: one.url.startswith(own) or trouble.append(one.url))

        def visit(trip="FLAT"):
            page = context.new_page()
            page.goto(f"{links[-1]}#{trip}")
            return Planner(page, touch="has_touch" in screen)

        yield visit
        context.close()
    assert trouble == []


@both_ways
def test_drag_turn_undo_lock_replan_and_save(visit, run, command):
    planner = visit()
    planner.drag(pile(4), planner.point(1860, 2030))
    assert planner.position == (1200, 1680)  # Behind stack 2, and against the right wall.
    planner.sees("#terms tr:has-text('Floor used')", "32−12−12")
    planner.drag(pile(4), planner.point(7000, 1290))
    assert planner.position[1] == 840  # On the centre line.
    planner.drag(pile(4), planner.point(3200, 400))
    planner.sees("#rules", "Stacks 3 and 4 overlap by 600 mm")
    expect(planner.page.locator("#save")).to_be_disabled()
    for button in ("#undo", "#undo", "#undo", "#redo"):
        planner.press(button)
    planner.sees("#rules", "The plan keeps every rule")
    planner.press("#turn")
    planner.press("#locked")
    assert planner.position == (1200, 1280)
    planner.drag(pile(3), planner.point(1000, 500))
    planner.sees("#rules", "Do not load")
    planner.press("#replan")
    planner.sees("#rules", "The plan keeps every rule")
    planner.press("#save")
    planner.sees("#state", "Saved, revision 2")
    locked = [row for row in table(run, "placements") if row["locked"] == "1"]
    assert [(row["box"], row["turned"]) for row in locked] == [(HOSTILE, "1")]
    assert place_of(run, HOSTILE) == (1200, 1280, 0)
    status, said = command("check run")
    assert (status, "not placed" in said) == (0, False)
    with planner.page.context.expect_page() as opened:
        planner.press("#sheet")
    expect(opened.value.locator(".papers")).to_contain_text("Revision2-")


@both_ways
def test_boxes_are_dragged_between_stacks_the_floor_and_the_depot(visit, run):
    planner = visit()
    planner.press(pile(1))
    planner.drag(grip("tiles"), planner.middle(pile(3)))
    planner.sees("#stack", "Stack 3")
    planner.drag(grip("tiles"), planner.middle("#tray"))
    planner.sees("#left", "tiles")
    planner.drag(grip("tiles"), planner.point(4930, 320))
    assert planner.position == (4400, 0)
    planner.drag(pile(2), planner.middle("#tray"))
    planner.press(pile(3))
    planner.press("#swap")
    planner.press(pile(4))
    planner.press("#save")
    assert (place_of(run, "tiles"), place_of(run, "doors")) == ((4400, 0, 0), (2400, 0, 0))
    assert [row["box"] for row in table(run, "left_behind")] == ["sand"]


@both_ways
def test_a_stack_goes_under_and_onto_the_bridge(visit, run):
    planner = visit("DECK")
    planner.drag(pile(3), planner.point(600, 2080))
    planner.sees("#rules", "is 300 mm too high to fit under the bridge")
    planner.drag(pile(3), planner.point(1850, 420, "#deck"))
    planner.drag(pile(2), planner.point(4250, 2060))
    planner.press("#save")
    assert (place_of(run, "paint"), place_of(run, "foam")) == ((1200, 0, 1000), (3600, 1680, 0))


def test_the_keyboard_alone_will_do(visit, run):
    planner = visit()
    planner.type("n", "n", "ArrowDown", "Shift+ArrowRight", "Shift+ArrowRight")
    assert planner.position == (20, 840)
    planner.type("Control+z", "Control+z", "Control+z", "t", "l")
    planner.type("n", "s", "n", "Enter")
    planner.type("p", "p")
    planner.sees("#stack", "Stack 2")
    planner.type("p")
    for _ in range(20):
        if "tiles" not in planner.page.evaluate("document.activeElement.innerText"):
            planner.type("Tab")
    planner.type("Enter", "Tab", "Enter", "n", "Enter")
    planner.type("Control+s")
    places = [place_of(run, name) for name in ("sand", "doors", "tiles")]
    assert places == [(0, 1280, 0), (2400, 0, 0), (100, 1380, 1000)]


def test_a_closed_tab_keeps_its_draft_and_a_second_tab_asks_before_it_saves(visit, run):
    first, second = visit(), visit()
    first.drag(pile(4), first.point(1860, 2030))
    first.page.close()
    second.drag(pile(4), second.point(13000, 400))
    third = visit()
    third.sees("#notices", "These changes are not saved")
    third.press("#versions tr:has-text('Draft') >> text=Open")
    third.press("#save")
    assert place_of(run, HOSTILE) == (1200, 1680, 0)
    second.press("#save", wait=False)
    second.sees("#dialog", "revision 2 was saved while you were editing FLAT")
    second.press("text=Save mine")
    assert place_of(run, HOSTILE) == (12400, 0, 0)
    second.press("#open-revision-1")
    second.press("#discard", wait=False)
    second.press("#dialog button:text-is('Discard')")
    second.sees("#state", "Saved, revision 3")
    second.press("#open-revision-1")
    second.press("#save")
    assert place_of(run, HOSTILE) == (3200, 0, 0)
