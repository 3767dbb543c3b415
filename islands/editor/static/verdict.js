// The checker's answer: broken rules, warnings, the change in each term, and the weights.

import { pick } from "./actions.js";
import { byId, count, fill, h, metres, sentence, whole } from "./dom.js";
import { figure, state } from "./session.js";

const MOST_LISTED = 50;

function remarks(list) {
  return h("ul.remarks", {}, list.slice(0, MOST_LISTED).map(({ text, stacks }) => {
    const onclick = () => stacks.length && pick(stacks.find((one) => one !== state.stack) ?? stacks[0]);
    return h("li", {}, h("button.name", { onclick }, sentence(text)));
  }));
}

function drawRules({ faults, warnings }) {
  const broken = `Do not load: ${count(faults.length, "rule")} broken`;
  fill(byId("rules"),
    faults.length
      ? h("div.notice.bad", {}, h("h2", {}, broken), remarks(faults))
      : h("p.notice.good", {}, "The plan keeps every rule."),
    warnings.length > 0 && h("div.notice.warn", {}, remarks(warnings)));
}

const shows = (penalty) => /[1-9]/.test(figure(penalty));

function change(now, before, write) {
  const by = now - before;
  if (!shows(by)) return h("td.n");
  return h(`td.n.${by < 0 ? "better" : "worse"}`, {}, `${by < 0 ? "−" : "+"}${write(Math.abs(by))}`);
}

const head = (title, ...columns) => h("thead", {}, h("tr", {},
  h("td", {}, h("h2", {}, title)), columns.map((text) => h("th.n", {}, text))));

function drawTerms() {
  const scores = [state.view, state.previous, state.saved].map((view) => view.score);
  const row = (selector, title, read, write = figure) => {
    const [now, previous, saved] = scores.map(read);
    const matters = selector !== "tr" || [now, previous, saved].some(shows);
    return matters && h(selector, {}, h("td", {}, title), h("td.n", {}, write(now)),
      change(now, previous, write), change(now, saved, write));
  };
  const terms = Object.entries(state.trip.titles);
  fill(byId("terms"), head(sentence(state.trip.money.title), "Now", "This move", "Since saved"), h("tbody", {},
    row("tr.total", "In all", (score) => score.penalty),
    scores.some((score) => score.left) && row("tr.total", "Boxes left", (score) => score.left, whole),
    terms.map(([term, title]) => row("tr", title, (score) => score.terms[term]))));
}

function weighingRow({ title, kg, max_kg, mark, stop }) {
  const bar = h("i");
  bar.style.width = `${Math.min(Math.max(kg / max_kg, 0), 1) * 100}%`;
  return h(mark === "OVER" ? "tr.over" : "tr", {},
    h("td", {}, title),
    h("td.n", {}, mark ? h("b", {}, `${mark} ${whole(kg)}`) : whole(kg)),
    h("td.n", {}, whole(max_kg), h("span.meter", {}, bar)),
    h("td.n", {}, stop));
}

function drawWeighings({ weighings, floor_mm }) {
  const floor = h("td", { colSpan: 4 },
    h("small", {}, `Each on its worst leg. Loading metres: ${metres(floor_mm)}.`));
  fill(byId("weighings"), head("Axles", "kg", "Limit", "To stop"),
    h("tbody", {}, weighings.map(weighingRow), h("tr", {}, floor)));
}

export function drawVerdict() {
  drawRules(state.view);
  drawTerms();
  drawWeighings(state.view);
}
