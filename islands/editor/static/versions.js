// The trip's drafts and revisions.

import { byId, fill, h, head, sentence, whole } from "./dom.js";
import { discard, figure, recall, state } from "./session.js";

/** Of a `revision`, or of the saved plan as long as it has that `base`. */
export const sheetLink = (which) => `sheet?${new URLSearchParams({ trip: state.trip.name, ...which })}`;

function row(title, note, { penalty, left }, ...buttons) {
  return h("tr", {},
    h("td", {}, title, " ", h("small", {}, note)),
    h("td.n", {}, penalty === null ? "–" : figure(penalty)),
    h("td.n", {}, left === null ? "–" : whole(left)),
    h("td", {}, h("div.row", {}, buttons)));
}

function versionRow(version) {
  const shown = state.view.changed && state.view.shown === version.id;
  const title = h("b", {}, version.title, " ", version.current && h("span.tag.good", {}, "to load"),
    shown && h("span.tag.warn", {}, "shown"));
  const href = sheetLink({ revision: version.revision });
  return row(title, version.note, version,
    version.revision > 0 && h("a", { id: `sheet-${version.id}`, href, target: "_blank" }, "Sheet"),
    version.draft && h("button", { id: `discard-${version.id}`, onclick: () => discard(version) }, "Discard"),
    h("button", { id: `open-${version.id}`, onclick: () => recall(version) }, "Open"));
}

const superseded = new Set();
let listed = null;

export function drawVersions() {
  const { view, versions } = state;
  // The list is not fetched after each move, and this tab's draft gets a new name with each.
  if (listed !== versions) (superseded.clear(), (listed = versions));
  superseded.add(view.draft);
  const others = versions.filter((one) => !(one.draft && superseded.has(one.draft)));
  const own = view.changed && !view.shown && row(h("b", {}, "Draft"), "in this tab", view.score,
    h("button", { id: "discard", onclick: () => discard(null) }, "Discard"));
  fill(byId("versions"), head("Versions", sentence(state.trip.money.title), "Boxes left", ""),
    h("tbody", {}, own, others.map(versionRow)));
}
