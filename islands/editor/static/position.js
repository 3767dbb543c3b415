// The fields for a stack's position. They outlive every redraw, so that no typing is lost.

import { byId } from "./dom.js";
import { applyTyped, dropTyped, stackNamed, state, type } from "./session.js";

const AXES = ["x_mm", "y_mm"];

/** A browser's own reading makes 4 of "4.200", and 35 of "3,5". */
const wholeNumber = (text) => (/^\s*-?\d+\s*$/.test(text) ? Number(text) : NaN);

export function drawPosition() {
  const stack = stackNamed(state.stack);
  byId("place").hidden = !stack;
  for (const axis of stack ? AXES : []) {
    const field = byId(axis);
    const typed = state.typed?.[axis] !== undefined;
    // Setting the same value would lose the selection that Tab has made.
    if (!typed && field.value !== String(stack[axis])) field.value = stack[axis];
    field.disabled = Boolean(stack.fixed);
    field.ariaInvalid = String(typed && state.typed.refused);
  }
}

export function listenForTyping() {
  for (const axis of AXES) {
    const field = byId(axis);
    field.addEventListener("input", () => type(axis, wholeNumber(field.value)));
    field.addEventListener("change", applyTyped);
    field.addEventListener("keydown", ({ key }) => {
      if (key === "Enter") applyTyped();
      if (key === "Escape") dropTyped();
    });
  }
}
