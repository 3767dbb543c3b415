// Dragging a stack or a box, with a mouse, a pen or a finger.

import { levelOf, locate, pileOf, position } from "./board.js";
import { byId, h, whole } from "./dom.js";
import { tell } from "./notices.js";
import { move, select, stackNamed, state } from "./session.js";
import { snap } from "./snapping.js";

const START_PX = { mouse: 4, pen: 6, touch: 8 };
const REACH_PX = { mouse: 10, pen: 12, touch: 16 };
const MARGIN_PX = 22;
const SCROLL_EDGE_PX = 36;

let drag = null;
let draggedAt = -Infinity;

/** What is under the pointer when it goes down. */
function grasp(event) {
  const stack = stackNamed(event.target.closest(".pile")?.dataset.stack);
  if (stack) {
    const at = locate(event.clientX, event.clientY, Infinity, stack.compartment === "on");
    const hold = { x_mm: at.x_mm - stack.x_mm, y_mm: at.y_mm - stack.y_mm };
    const { colour } = state.trip.boxes[stack.boxes[0]];
    return { stack, hold, colour, size: stack, name: `Stack ${stack.name}` };
  }
  const row = event.target.closest(".box");
  // Beside its grip, a finger scrolls the list.
  if (!row || (event.pointerType !== "mouse" && !event.target.closest(".grip"))) return null;
  const index = Number(row.dataset.box);
  const box = state.trip.boxes[index];
  const from = state.view.stacks.find((one) => one.boxes.includes(index));
  const [length_mm, width_mm] = from?.bases_mm[from.boxes.indexOf(index)] ?? box.lying_mm;
  const hold = { x_mm: length_mm / 2, y_mm: width_mm / 2 };
  return { box, index, from, hold, colour: box.colour, size: { length_mm, width_mm }, name: box.name };
}

/** What a drop here would do: its `move`, its `words`, and what to mark. */
function aim(event) {
  const { stack, box, from, hold, size } = drag;
  const under = document.elementFromPoint(event.clientX, event.clientY);
  if (under?.closest("#tray")) {
    const move = stack ? { kind: "leave-stack", stack: stack.name } : { kind: "leave-box", box: box.key };
    return { move, words: "stays behind", target: byId("tray") };
  }
  const pile = box && under?.closest(".pile");
  if (pile) {
    const move = { kind: "restack", box: box.key, stack: pile.dataset.stack };
    return { move, words: `onto stack ${move.stack}`, target: pile };
  }
  const at = locate(event.clientX, event.clientY, MARGIN_PX);
  if (!at) return {};
  const vacated = stack ?? (from?.boxes.length === 1 ? from : null);
  const level = levelOf(at.deck, vacated?.name);
  const shape = { ...size, x_mm: at.x_mm - hold.x_mm, y_mm: at.y_mm - hold.y_mm };
  const reachMm = event.altKey ? 0 : (REACH_PX[event.pointerType] ?? REACH_PX.mouse) * at.mmPerPx;
  const { x_mm, y_mm, lines } = snap(shape, level, reachMm);
  const to = { x_mm, y_mm, deck: at.deck };
  return {
    move: stack ? { kind: "shift", stack: stack.name, to } : { kind: "set-down", box: box.key, to },
    words: `${whole(x_mm)} mm from the headboard`,
    shadow: { shape: { ...size, x_mm, y_mm }, lines, level, surface: at.element },
  };
}

function unmark() {
  for (const mark of document.querySelectorAll(".shadow, .guide, .carried")) mark.remove();
  for (const one of document.querySelectorAll(".target")) one.classList.remove("target");
}

function mark({ words, target, shadow }, event) {
  unmark();
  target?.classList.add("target");
  pileOf(drag.stack?.name)?.classList.add("lifted");
  const label = h("div.carried", {}, words ? `${drag.name}: ${words}` : drag.name);
  Object.assign(label.style, { left: `${event.clientX}px`, top: `${event.clientY}px` });
  document.body.append(label);
  if (!shadow) return;
  const { shape, lines, level, surface } = shadow;
  surface.append(position(h(`div.shadow.c${drag.colour}`), shape, level));
  for (const [axis, size] of [["x_mm", "length_mm"], ["y_mm", "width_mm"]]) {
    if (lines[axis] === undefined) continue;
    const line = { ...level, x_mm: 0, y_mm: 0, [axis]: lines[axis], [size]: 0 };
    surface.append(position(h("div.guide"), line, level));
  }
}

/** Near an edge, bring into view what lies beyond it. */
function scrollAlong({ clientX, clientY }) {
  const push = (at, low, high) =>
    Math.min(0, at - low - SCROLL_EDGE_PX) + Math.max(0, at - high + SCROLL_EDGE_PX);
  const { left, right } = byId("scroll").getBoundingClientRect();
  byId("scroll").scrollBy(push(clientX, left, right) / 2, 0);
  const top = Math.max(0, document.querySelector("header").getBoundingClientRect().bottom);
  scrollBy(0, push(clientY, top - SCROLL_EDGE_PX, innerHeight) / 2);
}

function down(event) {
  if (!event.isPrimary || event.button || state.choosing || !state.view) return;
  const held = grasp(event);
  drag = held && { ...held, pointer: event.pointerId, x: event.clientX, y: event.clientY };
}

/** The stack is picked, which shows the button that frees it. */
function refuse(stack) {
  drag.refused = true;
  tell("error", "warn", stack.fixed, { passing: true });
  select({ stack: stack.name, box: null });
}

function moved(event) {
  if (event.pointerId !== drag?.pointer) return;
  const far = Math.hypot(event.clientX - drag.x, event.clientY - drag.y);
  drag.begun ||= far >= (START_PX[event.pointerType] ?? START_PX.mouse);
  if (!drag.begun || drag.refused) return;
  const source = drag.stack ?? drag.from;
  if (source?.fixed) return refuse(source);
  scrollAlong(event);
  mark(aim(event), event);
}

function up(event) {
  if (event.pointerId !== drag?.pointer) return;
  const { stack, index, begun, refused } = drag;
  const drop = begun && aim(event);
  callOff();
  if (!begun) return;
  draggedAt = event.timeStamp;
  if (refused) return;
  select(stack ? { stack: stack.name, box: null } : { box: index });
  if (drop.move) move(drop.move);
}

export function callOff() {
  pileOf(drag?.stack?.name)?.classList.remove("lifted");
  drag = null;
  unmark();
}

export function listenForDrags() {
  addEventListener("pointerdown", down);
  addEventListener("pointermove", moved);
  addEventListener("pointerup", up);
  addEventListener("pointercancel", callOff);
  // Or the browser takes a quick drag for a fling, and the next tap for a wish to stop it.
  addEventListener("touchmove", (event) => drag?.begun && event.preventDefault(), { passive: false });
  addEventListener("contextmenu", (event) => drag && event.preventDefault());
  // The click that a mouse makes at the end of a drag is no choice.
  const swallow = (event) => event.timeStamp - draggedAt < 5 && event.stopPropagation();
  addEventListener("click", swallow, { capture: true });
}
