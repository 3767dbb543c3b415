// What the buttons and the keys both do to the selected stack.

import { levelOf, onDeck, pileOf } from "./board.js";
import { move, select, stackNamed, state } from "./session.js";
import { nextStop } from "./snapping.js";

const NUDGE_MM = 10;

/** The move is worked out in its turn, so that quick key presses add up. */
function withStack(made) {
  const name = state.stack;
  move(() => stackNamed(name) && { stack: name, ...made(stackNamed(name)) });
}

const shift = (stack, changes) => ({
  kind: "shift", to: { x_mm: stack.x_mm, y_mm: stack.y_mm, deck: onDeck(stack), ...changes },
});

export const turn = () => withStack(() => ({ kind: "turn" }));
export const leave = () => withStack(() => ({ kind: "leave-stack" }));
export const toggle = (kind) => withStack((stack) => ({ kind, on: !stack[kind] }));

/** A key is for the box that has the focus or is picked, and only otherwise for its stack. */
export function onBoxOr(kind, forStack) {
  const index = Number(document.activeElement.dataset.box ?? state.box ?? NaN);
  if (Number.isNaN(index)) return forStack();
  const { key } = state.trip.boxes[index];
  move(() => !state.view.left.includes(index) && { kind, box: key });
}

export function step(axis, direction, fine) {
  withStack((stack) => {
    const level = levelOf(onDeck(stack), stack.name);
    const mm = fine ? stack[axis] + direction * NUDGE_MM : nextStop(axis, direction, stack, level);
    return shift(stack, { [axis]: mm });
  });
}

export function changeLevel() {
  const { bridge } = state.trip.trailer;
  if (!bridge) return;
  withStack((stack) => {
    if (onDeck(stack)) return shift(stack, { deck: false });
    const x_mm = Math.max(0, Math.min(stack.x_mm, bridge.length_mm - stack.length_mm));
    return shift(stack, { deck: true, x_mm });
  });
}

/** The next stack that is picked completes the move. */
export function choose(prompt, made) {
  select({ choosing: { prompt, made } });
  pileOf(state.stack ?? state.view.stacks[0]?.name)?.focus();
}

export function swap() {
  const stack = state.stack;
  choose(`Pick the stack to swap with ${stack}.`, (other) => ({ kind: "swap", stack, other }));
}

export function pick(name) {
  if (state.choosing) move(state.choosing.made(name));
  else select({ stack: name, box: null });
}
