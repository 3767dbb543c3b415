// Messages in the corner, and questions that wait for an answer.

import { byId, fill, h, sentence } from "./dom.js";

const PASSING_MS = 6000;

/** `tone` is good, warn or bad. A later notice on the same `topic` replaces it.
 * An `offer` is a button's words and what it does. */
export function tell(topic, tone, text, { passing = false, offer = null } = {}) {
  forget(topic);
  const close = h("button", { onclick: () => notice.remove() }, "OK");
  const offered = offer && h("button", { onclick: offer[1] }, offer[0]);
  const words = h("span.name", {}, sentence(text).replace(/(?<![.?…])$/, "."));
  const notice = h(`div.notice.${tone}`, { id: `notice-${topic}` }, words, offered, !passing && close);
  byId("notices").append(notice);
  if (passing) setTimeout(() => notice.remove(), PASSING_MS);
}

export const forget = (topic) => byId(`notice-${topic}`)?.remove();

/** Gives the chosen one of `choices`, or "" for Escape or `closeDialog`. */
export function ask(title, text, ...choices) {
  const dialog = byId("dialog");
  const buttons = choices.map((one) => h("button", { onclick: () => dialog.close(one) }, one));
  fill(dialog, h("h2", {}, title), h("p.name", {}, text), h("div.row", {}, buttons));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
}

export const closeDialog = () => byId("dialog").close("");
