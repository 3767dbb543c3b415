// The list of the run's trips.

import { byId, fill, h } from "./dom.js";
import { open, state } from "./session.js";

let drawnFor = null;

function option({ name, left, edited, draft }) {
  const selected = name === state.trip.name;
  const marks = selected ? [] : [left && `${left} left`, edited && "edited", draft && "draft"];
  return h("option", { value: name, selected }, [name, ...marks].filter(Boolean).join(" · "));
}

/** Not while arrow keys are ahead of the page, nor for nothing while the list may be open. */
export function drawTrips() {
  if (state.waiting) return;
  if (drawnFor !== state.run) fill(byId("trip"), state.run.trips.map(option));
  if (byId("trip").value !== state.trip.name) byId("trip").value = state.trip.name;
  drawnFor = state.run;
}

export function tripInAddress() {
  try {
    return decodeURIComponent(location.hash.slice(1));
  } catch {
    return "";
  }
}

export function listenForTrips() {
  const list = byId("trip");
  let byKeys = true;
  list.addEventListener("pointerdown", () => (byKeys = false));
  list.addEventListener("keydown", () => (byKeys = true));
  list.addEventListener("change", () => {
    open(list.value);
    if (!byKeys) list.blur(); // The next keys are then meant for the stacks.
    byKeys = true;
  });
}
