// Puts the page together.

import { pick } from "./actions.js";
import { drawBench } from "./bench.js";
import { drawBoard } from "./board.js";
import { byId, fill, h } from "./dom.js";
import { listenForDrags } from "./dragging.js";
import { listenForKeys } from "./keys.js";
import { move, onChange, open, redo, replan, save, select, state, undo } from "./session.js";
import { drawVerdict } from "./verdict.js";
import { drawVersions, sheetLink } from "./versions.js";

const ZOOMS = [1, 1.5, 2, 3, 5];
let zoom = 0;

function tripOption({ name, left, edited, draft }) {
  const selected = name === state.trip.name;
  const marks = selected ? [] : [left && `${left} left`, edited && "edited", draft && "draft"];
  return h("option", { value: name, selected }, [name, ...marks].filter(Boolean).join(" · "));
}

function standing() {
  const { changed, faults } = state.view;
  if (faults.length) return ["bad", "Breaks a rule, cannot be saved"];
  if (changed) return ["warn", "Not saved"];
  const revision = state.versions.find((one) => one.current)?.revision;
  return ["good", revision ? `Saved, revision ${revision}` : "The search's plan"];
}

function drawHead() {
  const { run, trip, view } = state;
  const [tone, words] = standing();
  document.title = `${view.changed ? "• " : ""}Edit ${trip.name}`;
  fill(byId("trip"), run.trips.map(tripOption));
  Object.assign(byId("state"), { className: `tag ${tone}`, textContent: words });
  byId("run").textContent = [run.name, run.date].filter(Boolean).join(", ");
  byId("undo").disabled = !state.undo.length;
  byId("redo").disabled = !state.redo.length;
  byId("save").disabled = !view.changed || view.faults.length > 0;
  byId("unlock-all").disabled = !view.stacks.some((stack) => stack.locked);
  // Nobody should print the saved plan and take it for the one on the screen.
  Object.assign(byId("sheet"), { href: sheetLink(), hidden: view.changed });
}

function drawHint() {
  const { choosing, view } = state;
  document.body.classList.toggle("choosing", Boolean(choosing));
  const cancel = h("button", { onclick: () => select({}) }, "Cancel");
  const locked = view.stacks.filter((stack) => stack.locked).length;
  fill(byId("hint"), choosing ? [choosing.prompt, " ", cancel] : [
    "Drag a stack, or a box from the lists below.",
    locked > 0 && ` ${locked} of ${view.stacks.length} locked.`,
  ]);
}

function setZoom(by) {
  zoom = Math.min(Math.max(zoom + by, 0), ZOOMS.length - 1);
  byId("board").style.setProperty("--zoom", ZOOMS[zoom]);
  document.querySelector(".pile[aria-pressed=true]")?.scrollIntoView({ block: "nearest", inline: "center" });
}

const CLICKS = {
  undo,
  redo,
  save,
  replan: () => replan(byId("offer-left").checked),
  "lock-all": () => move({ kind: "locked", on: true }),
  "unlock-all": () => move({ kind: "locked", on: false }),
  "zoom-in": () => setZoom(1),
  "zoom-out": () => setZoom(-1),
  board: ({ target }) => target.closest(".pile") && pick(target.closest(".pile").dataset.stack),
};

function tripInAddress() {
  try {
    return decodeURIComponent(location.hash.slice(1));
  } catch {
    return "";
  }
}

for (const [id, listener] of Object.entries(CLICKS)) byId(id).addEventListener("click", listener);
byId("trip").addEventListener("change", ({ target }) => (open(target.value), target.blur()));
addEventListener("beforeunload", (event) => {
  if (state.view && (state.waiting || state.view.unkept)) event.preventDefault();
});
onChange(() => {
  for (const draw of [drawHead, drawBoard, drawHint, drawBench, drawVerdict, drawVersions]) draw();
});
listenForDrags();
listenForKeys();
open(tripInAddress());
