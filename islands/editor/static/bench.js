// The selected stack with its boxes, and the boxes that stay behind.

import * as actions from "./actions.js";
import { onDeck } from "./board.js";
import { byId, count, fill, h, metres, sentence, whole } from "./dom.js";
import { figure, move, select, stackNamed, state } from "./session.js";

const MOST_COSTS = 4;

const button = (id, text, onclick, more = {}) => h("button", { id, onclick, ...more }, text);

function boxButtons(box, stack, level) {
  const made = (kind, more) => () => move({ kind, box: box.key, ...more });
  const toLevel = (to) => made("restack", { stack: stack.name, level: to });
  const onto = () => actions.choose(
    `Pick the stack to put ${box.name} on.`, (name) => ({ kind: "restack", box: box.key, stack: name }),
  );
  const several = stack?.boxes.length > 1;
  return h("div.row", {},
    button("box-onto", "Onto a stack…", onto),
    button("box-floor", "To the floor", made("set-down")),
    several && [
      button("box-up", "Up", toLevel(level + 1), { disabled: level === stack.boxes.length - 1 }),
      button("box-down", "Down", toLevel(level - 1), { disabled: level === 0 }),
      button("box-turn", "Turn box", made("turn-box")),
    ],
    stack && button("box-leave", "Leave box", made("leave-box")));
}

function boxRow(index, stack, level) {
  const box = state.trip.boxes[index];
  const chosen = index === state.box;
  const onclick = () => select({ box: chosen ? null : index });
  const row = h("button.box", { id: `box-${index}`, ariaPressed: String(chosen), onclick },
    h("span.grip", {}, h(`b.stop.c${box.colour}`, {}, box.stop)),
    h("span.name", {}, box.name, " ", box.must_go && h("b.tag.bad", {}, "must go"), " ",
      h("small", {}, box.facts)));
  row.dataset.box = index;
  return h("li", {}, row, chosen && !stack?.pinned && boxButtons(box, stack, level));
}

function positionField(stack, axis, words) {
  const onchange = ({ target }) => {
    if (target.value) actions.setPosition(axis, Math.round(target.valueAsNumber));
  };
  const properties = { id: axis, type: "number", value: stack[axis], disabled: stack.pinned };
  return h("label", {}, h("input", { ...properties, onchange }), ` mm from the ${words}`);
}

function stackButtons(stack) {
  const disabled = stack.pinned;
  const mark = (kind, text, title) =>
    button(kind, text, () => actions.toggle(kind), { title, ariaPressed: String(stack[kind]) });
  const level = onDeck(stack) ? "Off the bridge" : "Onto the bridge";
  return h("div.row", {},
    button("turn", "Turn", actions.turn, { disabled }),
    button("swap", "Swap…", actions.swap, { disabled }),
    state.trip.trailer.bridge && button("level", level, actions.changeLevel, { disabled }),
    button("leave", "Leave behind", actions.leave, { disabled }),
    mark("locked", "Lock", "A re-plan leaves it as it is"),
    mark("pinned", "Loaded", "It is on the truck already"));
}

function stackParts(stack) {
  const place = state.trip.trailer.bridge ? `, ${stack.compartment} the bridge` : "";
  const size = `${stack.length_mm} × ${stack.width_mm} mm, ${metres(stack.height_mm)} m high`;
  const costs = stack.costs.slice(0, MOST_COSTS).map(([text, points]) =>
    h("li", {}, h("span.name", {}, sentence(text)), h("b", {}, figure(points))));
  const rows = stack.boxes.map((index, level) => boxRow(index, stack, level)).reverse();
  return [
    h("h2", {}, "Stack ", h("b.stack", {}, stack.name),
      h("small", {}, `${size}, ${whole(stack.kg)} kg${place}`)),
    stackButtons(stack),
    h("ul.boxes", { ariaLabel: "Its boxes, from the top down" }, rows),
    h("div.row", {}, positionField(stack, "x_mm", "headboard"), positionField(stack, "y_mm", "left wall")),
    costs.length > 0 && h("ul.costs", {}, costs),
  ];
}

export function drawBench() {
  const stack = stackNamed(state.stack);
  const { left } = state.view;
  fill(byId("stack"), stack ? stackParts(stack) : [
    h("h2", {}, "No stack selected"),
    h("p.empty", {}, "Pick one to turn, swap or lock it, or to move its boxes."),
  ]);
  byId("left-count").textContent = left.length ? count(left.length, "box", "boxes") : "";
  byId("offer").hidden = !left.length;
  fill(byId("left"), left.length
    ? left.map((index) => boxRow(index))
    : h("li.empty", {}, "Nothing. Drop a box or a stack here to leave it at the depot."));
}
