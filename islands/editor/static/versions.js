// The trip's drafts and revisions.

import { byId, count, fill, h } from "./dom.js";
import { discard, figure, recall, state } from "./session.js";

export const sheetLink = (revision = 0) =>
  `sheet?${new URLSearchParams({ trip: state.trip.name, revision })}`;

function row(title, note, { penalty, left }, ...buttons) {
  const staying = left ? `, ${count(left, "box", "boxes")} left` : "";
  return h("tr", {},
    h("td", {}, title, " ", h("small", {}, note)),
    h("td.n", { title: "Penalty" }, figure(penalty) + staying),
    h("td", {}, h("div.row", {}, buttons)));
}

function versionRow(version) {
  const title = h("b", {}, version.title, " ", version.current && h("span.tag.good", {}, "to load"));
  const href = sheetLink(version.revision);
  return row(title, version.note, version,
    version.revision > 0 && h("a", { href, target: "_blank" }, "Sheet"),
    version.draft && h("button", { onclick: () => discard(version) }, "Discard"),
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
  const own = view.changed && row(h("b", {}, "Draft"), "in this tab", view.score,
    h("button", { id: "discard", onclick: () => discard(null) }, "Discard"));
  fill(byId("versions"), h("tbody", {}, own, others.map(versionRow)));
}
