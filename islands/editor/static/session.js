// This tab's edit of one trip: its plan, its undo history and what is selected.

import { get, post } from "./api.js";
import { ask, closeDialog, forget, tell } from "./notices.js";

export const state = {
  run: null,
  trip: null,
  base: "", // Marks the saved plan from which the edit began.
  view: null, // The checker's answer to the present plan.
  previous: null, // Its answer before the last move.
  saved: null, // Its answer to the saved plan.
  versions: [],
  undo: [],
  redo: [],
  stack: null, // The selected stack's name.
  box: null, // The selected box's index.
  choosing: null, // While a second stack is to be picked: { prompt, made(name) }.
  waiting: 0,
};

let queue = Promise.resolve();
let redraw = () => {};
export const onChange = (listener) => (redraw = listener);
/** A penalty as it is shown: in whole points, or as money with its cents. */
export function figure(penalty) {
  const digits = state.trip.money.decimals;
  return penalty.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });
}
export const stackNamed = (name) => state.view.stacks.find((stack) => stack.name === name);

export function select(changes) {
  Object.assign(state, { choosing: null }, changes);
  redraw();
}

/** One after another, so that each step works on the plan that the one before it left. */
function inTurn(step) {
  state.waiting += 1;
  document.body.ariaBusy = "true";
  queue = queue.then(step).catch(complain).then(() => {
    state.waiting -= 1;
    if (state.view) redraw();
    document.body.ariaBusy = String(state.waiting > 0);
  });
}

function complain(error) {
  if (error.name !== "AbortError") tell("error", "bad", error.message, { passing: !error.lasting });
}

const edit = (more) => ({
  trip: state.trip.name, base: state.base, rows: state.view.plan, draft: state.view.draft, ...more,
});

function show(view) {
  state.previous = state.view;
  state.view = view;
  forget("error");
  forget("draft");
  if (view.unkept) tell("draft", "bad", `No draft is kept, so do not close this tab: ${view.unkept}`);
  if (view.stale && !state.previous.stale) {
    tell("stale", "warn", "This trip's plan has been replaced since you opened it. See Versions");
    refreshVersions();
  }
  const holder = view.stacks.find((stack) => stack.boxes.includes(state.box));
  state.stack = (holder ?? stackNamed(state.stack))?.name ?? null;
}

const asSet = (plan) => plan.map((row) => JSON.stringify(row)).sort().join();

function advance(view) {
  if (asSet(view.plan) !== asSet(state.view.plan)) {
    state.undo.push(state.view.plan);
    state.redo = [];
  }
  show(view);
}

/** Stacks are numbered anew by a search or a save, so the selection follows a box. */
function keepingSelection(change) {
  const held = stackNamed(state.stack)?.boxes[0];
  change();
  state.stack = state.view.stacks.find((stack) => stack.boxes.includes(held))?.name ?? null;
  state.box = null;
}

/** `made` is a move, or a function that gives one when its turn has come. */
export function move(made) {
  state.choosing = null;
  inTurn(async () => {
    const move = typeof made === "function" ? made() : made;
    if (move) advance(await post("move", edit({ move })));
  });
}

function travel(from, to) {
  inTurn(async () => {
    if (!state[from].length) return;
    const view = await post("move", edit({ rows: state[from].at(-1) }));
    state[from].pop();
    state[to].push(state.view.plan);
    show(view);
  });
}

export const undo = () => travel("undo", "redo");
export const redo = () => travel("redo", "undo");

async function fetchVersions() {
  state.versions = (await get("versions", { trip: state.trip.name })).versions;
}

export const refreshVersions = () => inTurn(fetchVersions);

async function take(version) {
  const view = await post("recall", edit({ version: version.id }));
  keepingSelection(() => advance(view));
  await fetchVersions();
}

export function recall(version) {
  // Whoever takes up the plan that has replaced theirs begins a new edit.
  if (version.current && state.view.stale) open(state.trip.name);
  else inTurn(() => take(version));
}

export async function discard(version) {
  const answer = await ask("Discard this draft?", "It was never saved.", "Keep it", "Discard");
  if (answer !== "Discard") return;
  inTurn(async () => {
    const draft = version?.draft ?? state.view.draft;
    state.versions = (await post("discard", edit({ draft }))).versions;
    if (!version) await take(state.versions.find((one) => one.current));
  });
}

function begin({ trip, base, view, versions }) {
  Object.assign(state, { trip, base, view, versions, saved: view, previous: view });
  for (const topic of ["error", "stale", "opened", "aside", "draft", "saved"]) forget(topic);
}

export function open(name) {
  inTurn(async () => {
    state.run = await get("run");
    const { trips } = state.run;
    const wanted = trips.find((one) => one.name === name) ?? trips.find((one) => one.draft);
    const opened = await get("trip", { trip: (wanted ?? trips[0])?.name ?? "" });
    begin(opened);
    Object.assign(state, { undo: [], redo: [], stack: null, box: null, choosing: null });
    history.replaceState(null, "", `#${encodeURIComponent(state.trip.name)}`);
    const notes = [...opened.notes];
    if (state.versions.some((one) => one.draft && !one.unsaved)) {
      notes.push("A draft of an earlier plan was never saved.");
    }
    if (notes.length) tell("aside", "warn", `${notes.join(" ")} Open it under Versions`);
    const unsaved = state.versions.find((one) => one.unsaved);
    if (!unsaved) return;
    await take(unsaved);
    const what = `${unsaved.title}, ${unsaved.note}`;
    tell("opened", "warn", `These changes are not saved (${what}). Undo gives the saved plan`);
  });
}

export function replan(offerLeft) {
  inTurn(async () => {
    const abort = new AbortController();
    const text = "Locked stacks stay as they are. This takes a few seconds, " +
      "or up to a minute for the first search on a computer.";
    const closed = ask("Planning the rest…", text, "Cancel").then(() => abort.abort());
    const { plan } = await post("replan", edit({ offer_left: offerLeft }), abort.signal)
      .finally(() => (closeDialog(), closed));
    const view = await post("move", edit({ rows: plan }));
    const { score, faults } = state.view;
    keepingSelection(() => advance(view));
    if (!faults.length && view.score.left === score.left && view.score.penalty >= score.penalty) {
      tell("replan", "good", "The search found no better plan", { passing: true });
    } else if (view.score.left > score.left) {
      tell("replan", "warn", "More boxes stay behind now. Unlock some stacks, or undo");
    }
  });
}

async function saveOrAsk() {
  try {
    return await post("save", edit());
  } catch (error) {
    if (error.conflict !== "plan") throw Object.assign(error, { lasting: true });
    state.view.stale = true;
    await fetchVersions();
    const text = `In another tab or command, ${error.message}. ` +
      "If you save, yours becomes the plan to load, and the other is kept under Versions.";
    const answer = await ask("The plan has changed meanwhile", text, "Not now", "Save mine");
    return answer === "Save mine" && post("save", edit({ anyway: true }));
  }
}

export function save() {
  inTurn(async () => {
    if (!state.view.changed) return;
    tell("saved", "good", "Saving, and drawing the sheets…");
    const opened = await saveOrAsk().finally(() => forget("saved"));
    if (!opened) return;
    keepingSelection(() => begin(opened));
    const plain = opened.said.length === 1;
    const text = [...opened.said, "Print its sheet again."].join(" ");
    tell("saved", plain ? "good" : "warn", text, { passing: plain });
    state.run = await get("run");
  });
}
