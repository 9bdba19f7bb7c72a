// One editor for the WEM's four submissions. The page's `editor-state` says which, and what has closed.
import { byId, pageData } from "../../dom.js";
import { debounced } from "../../timing.js";
import { drawCharts } from "./curves.js";
import { Draft } from "./draft.js";
import { showFaults, showWarnings } from "./faults.js";
import { keep, restore } from "./keeping.js";
import { kindOf } from "./kinds.js";
import { showBounds, showRanges, startRanges } from "./ranges.js";
import { offerParts } from "./rows.js";
import { Sending } from "./sending.js";
import { NUMBERS } from "./times.js";
import { refresh, say, showTools, startTools } from "./tools.js";
import { showTotals } from "./totals.js";

const DRAW_AFTER_MS = 250;
let state = pageData("editor-state");
let latestReading = 0;
const form = byId("sending");
const draft = new Draft(kindOf(state.kind, state.options), state.ranges);
const sending = new Sending(draft, state);
const drawSoon = debounced(() => drawCharts(draft, state), DRAW_AFTER_MS);

draft.isLocked = (number) => {
  const gate = state.gates[number - 1];
  return !state.may_trade || !(sending.isStanding || gate === "open" || (gate === "late" && sending.cause !== ""));
};

async function inForceOn(trading_date) {
  try {
    const response = await fetch(`${state.url}in-force/?${new URLSearchParams({ ...state.subject, trading_date })}`);
    const { ranges, errors } = await response.json();
    return { ranges, refusal: errors?.[0].detail };
  } catch {
    return { refusal: "The market did not answer. Try again." };
  }
}

/** Replacing the control that has the focus would lose a keyboard's place. */
function keepingFocus(show) {
  const { id } = document.activeElement;
  show();
  if (id && document.activeElement === document.body) byId(id)?.focus({ preventScroll: true });
}

function showVerdict() {
  const { faults, warnings, isSound } = sending.verdict;
  keepingFocus(() => showRanges(draft, new Set(faults.map(({ range }) => range?.first))));
  showFaults(draft, faults);
  showWarnings(warnings);
  byId("sound").hidden = !isSound;
}

function showSending() {
  const hidden = NUMBERS.filter((number) => draft.isLocked(number) && draft.isChanged(number)).length;
  byId("held-back").hidden = !hidden;
  byId("standing").hidden = byId("standing").disabled = !sending.isStanding;
  byId("send").disabled = Boolean(sending.isBusy) || draft.ranges.every((range) => range.locked);
  if (!byId("late")) return;
  byId("late").hidden = sending.isStanding || !state.gates.includes("late");
  form.elements.explanation.disabled = !sending.cause;
}

function showValues() {
  showTotals(draft, state);
  showTools(draft);
  showSending();
  showVerdict();
  drawSoon();
  keep(state.key, draft, form);
}

function showAll() {
  keepingFocus(() => {
    byId("offer").replaceChildren(...offerParts(draft));
    showBounds(draft);
    showValues();
  });
}

/** Selecting another range changes nothing that would be sent, so the verdict stands. */
const sendable = () => JSON.stringify([draft.rangesToSend(), [...new FormData(form)]]);
let lastSendable;

function afterEdit(show, isReshaped) {
  if (sendable() !== lastSendable) {
    if (isReshaped) sending.forget();
    else sending.doubt();
    byId("receipt").hidden = true;
    sending.checkSoon();
  }
  lastSendable = sendable();
  show();
}

async function afterSending({ detail: { id, isStanding, isAsShown } }) {
  const { verdict } = sending;
  const thisReading = ++latestReading;
  const { ranges } = await inForceOn(state.trading_date);
  if (form.elements.cause) form.elements.cause.value = form.elements.explanation.value = "";
  if (ranges && thisReading === latestReading) draft.rebase(ranges, isAsShown && !isStanding);
  if (isAsShown) sending.forget();
  sending.verdict = verdict;
  lastSendable = sendable();
  say("");
  showAll();
  byId("receipt").textContent = `${isStanding ? "Standing submission" : "Submission"} ${id} was accepted.`;
  byId("receipt").hidden = false;
  if (isStanding) refresh();
}

/** Gates close as the market moves, and a colleague may have submitted. */
async function afterMarketMoved() {
  const before = state;
  state = pageData("editor-state");
  if (String(before.gates) !== String(state.gates)) afterEdit(showAll, true);
  if (before.notice !== state.notice) {
    sending.doubt();
    sending.checkSoon();
  }
  if (JSON.stringify(before.ranges) === JSON.stringify(state.ranges) || sending.isBusy) return;
  const thisReading = ++latestReading;
  const { ranges } = await inForceOn(state.trading_date);
  if (ranges && thisReading === latestReading && draft.rebase(ranges))
    say("What is in force has changed. Any intervals that you edited still show what you typed.", "warning");
}

draft.addEventListener("change", () => afterEdit(showAll, true));
draft.addEventListener("typed", () => afterEdit(showValues, false));
sending.addEventListener("judged", showVerdict);
sending.addEventListener("sent", afterSending);
form.addEventListener("input", ({ target }) => afterEdit(target.matches("textarea") ? showValues : showAll, false));
form.addEventListener("submit", (event) => {
  event.preventDefault();
  sending.send();
});
byId("offer").addEventListener(
  "focusout",
  () => NUMBERS.some(draft.isChanged) && byId("receipt").hidden && sending.checkSoon(),
);
document.addEventListener(
  "keydown",
  (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && sending.send(),
);
document.addEventListener("live:refreshed", afterMarketMoved);
document.addEventListener("theme:changed", drawSoon);

startRanges(draft);
startTools(draft, state.url, inForceOn);
draft.selected = NUMBERS.find((number) => !draft.isLocked(number)) ?? 1;
if (restore(state.key, draft, form)) {
  say("What you typed earlier is back, and is not sent yet. “Back to what is in force” drops it.", "warning");
  sending.checkSoon();
}
lastSendable = sendable();
showAll();
