// The top view: the floor and any deck, with a button for each stack.

import { byId, count, fill, h, metres } from "./dom.js";
import { state } from "./session.js";

const piles = new Map();
let drawnFor = null;
let surfaces = [];

export const pileOf = (name) => piles.get(name);
export const onDeck = (stack) => stack.compartment === "on";
const share = (part, all) => `${(100 * part) / all}%`;

/** A level's size, and what stands on it apart from one stack. */
export function levelOf(deck, without = null) {
  const { length_mm, width_mm, bridge } = state.trip.trailer;
  return {
    deck,
    width_mm,
    length_mm: deck ? bridge.length_mm : length_mm,
    bridge_end_mm: deck ? 0 : (bridge?.length_mm ?? 0),
    stacks: state.view.stacks.filter((one) => onDeck(one) === deck && one.name !== without),
  };
}

export function position(element, shape, level) {
  Object.assign(element.style, {
    left: share(shape.x_mm, level.length_mm),
    bottom: share(shape.y_mm, level.width_mm),
    width: share(shape.length_mm, level.length_mm),
    height: share(shape.width_mm, level.width_mm),
  });
  return element;
}

/** The level at a point of the window, or just beside it, with that point in millimetres. */
export function locate(x, y, marginPx, onlyDeck = null) {
  for (const { deck, element } of surfaces.filter((one) => one.deck === (onlyDeck ?? one.deck))) {
    const { left, right, top, bottom, height } = element.getBoundingClientRect();
    if (Math.max(left - x, x - right, top - y, y - bottom) > marginPx) continue;
    const mmPerPx = state.trip.trailer.width_mm / height;
    return { deck, element, mmPerPx, x_mm: (x - left) * mmPerPx, y_mm: (bottom - y) * mmPerPx };
  }
  return null;
}

function surface(deck) {
  const { trailer } = state.trip;
  const level = levelOf(deck);
  const span = (element, start, end) => position(
    element, { x_mm: start, y_mm: 0, length_mm: end - start, width_mm: level.width_mm }, level,
  );
  const zones = trailer.zones.filter((zone) => zone.start_mm < level.length_mm).map((zone) => {
    const end = Math.min(zone.end_mm, level.length_mm);
    const words = [h("b", {}, zone.name), end < level.length_mm && h("small", {}, `${end / 1000} m`)];
    return span(h("div.stretch", {}, words), zone.start_mm, end);
  });
  const roofed = level.bridge_end_mm > 0 && span(h("div.roofed"), 0, level.bridge_end_mm);
  const id = deck ? "deck" : "floor";
  const element = h("div.level", { id }, roofed, zones, h("div.centre-line"), h("div.nose"));
  element.style.width = share(level.length_mm, trailer.length_mm);
  element.style.aspectRatio = `${level.length_mm} / ${level.width_mm}`;
  return { deck, element };
}

function title(deck) {
  const { name, length_mm, width_mm, height_mm, bridge } = state.trip.trailer;
  const size = [length_mm, width_mm, height_mm].map(metres).join(" × ");
  const under = bridge ? `; ${metres(bridge.clearance_mm)} m high under the bridge` : "";
  const hint = deck ? "from above" : `from above; ${name}, ${size} m${under}`;
  return h("h2", {}, deck ? "On the bridge" : "Floor", h("small", {}, hint));
}

function clients() {
  const named = new Map(state.trip.boxes.filter((box) => box.client).map((box) => [box.stop, box]));
  return h("ul.key.clients", {}, [...named.values()].sort((a, b) => a.stop - b.stop).map((box) =>
    h("li.name", {}, h(`b.stop.c${box.colour}`, {}, box.stop), " ", box.client)));
}

function drawPile(stack, broken) {
  const pile = piles.get(stack.name) ?? h("button");
  piles.set(stack.name, pile);
  const boxes = stack.boxes.map((index) => state.trip.boxes[index]);
  const colours = new Map([...boxes].reverse().map((box) => [box.stop, box.colour]));
  const stops = [...colours.keys()].join(",");
  const marks = { broken, locked: stack.locked, pinned: stack.pinned };
  const active = Object.keys(marks).filter((mark) => marks[mark]);
  pile.className = ["pile", `c${boxes.at(-1).colour}`, ...active].join(" ");
  pile.dataset.stack = stack.name;
  pile.ariaPressed = String(stack.name === state.stack);
  pile.ariaLabel = [`Stack ${stack.name}`, count(boxes.length, "box", "boxes"), `stop ${stops}`,
    `${metres(stack.x_mm)} m from the headboard`, ...active].join(", ");
  pile.title = boxes.map((box) => `${box.name}, stop ${box.stop}`).reverse().join("\n");
  pile.tabIndex = stack.name === (state.stack ?? state.view.stacks[0].name) ? 0 : -1;
  // Most stacks are as they were, and need not be laid out again.
  if (pile.dataset.stops === stops) return pile;
  pile.dataset.stops = stops;
  // One pallet in the colour of its top box, with a tag for each stop from the top down.
  const tags = [...colours].map(([stop, colour]) => h(`i.c${colour}`, {}, stop));
  fill(pile, h("span.words", {}, h("b.stack", {}, stack.name), h("span.stops", {}, tags)));
  return pile;
}

export function drawBoard() {
  const focused = document.activeElement;
  if (drawnFor !== state.trip) {
    drawnFor = state.trip;
    piles.clear();
    surfaces = (state.trip.trailer.bridge ? [true, false] : [false]).map(surface);
    const [floor, deck] = surfaces.map(({ element }) => element).reverse();
    fill(byId("board"), deck
      ? [title(true), h("div.upper", {}, deck, clients()), title(false), floor]
      : [title(false), floor, clients()]);
  }
  const broken = new Set(state.view.faults.flatMap((fault) => fault.stacks));
  for (const { deck, element } of surfaces) {
    const level = levelOf(deck);
    for (const stack of level.stacks) {
      const pile = position(drawPile(stack, broken.has(stack.name)), stack, level);
      if (pile.parentNode !== element) element.append(pile);
    }
  }
  const present = new Set(state.view.stacks.map((stack) => stack.name));
  for (const [name, pile] of piles) {
    if (!present.has(name)) (pile.remove(), piles.delete(name));
  }
  if (document.activeElement !== focused) pileOf(focused.dataset.stack)?.focus({ preventScroll: true });
}
