// The desk's quick rebid: a preset, a reason, and Send. Its dialog lies outside the part of the desk that refreshes.
import { byId, html } from "../dom.js";
import { dollars, number } from "../format.js";
import { diffTable } from "./diff.js";
import { Draft } from "./draft.js";
import { startExplanation } from "./explanation.js";
import { Judging } from "./judging.js";
import { get, stateOf } from "./market.js";
import { meritMw } from "./prices.js";
import { BANDS, PERIODS, allInBand, byPeriod, changePeriods, withAvailability } from "./ranges.js";
import { whoSent } from "./versions.js";

const SIDES = { GEN: "Generating", LOAD: "Charging" };
const CHANGES = {
  top: (range) => allInBand(range, BANDS - 1),
  floor: (range) => allInBand(range, 0),
  unavailable: (range) => withAvailability(range, 0),
  available: (range, unit) => withAvailability(range, unit.capacity_mw),
};

const dialog = byId("quick-rebid");
const form = dialog.querySelector("form");
const judging = new Judging(form);
let draft = null;
let preset = null;
let isSending = false;

const rebidButton = () => [...document.querySelectorAll("[data-rebid]")].find(isForDraft);
const isForDraft = (button) => button.closest("[data-duid]").dataset.duid === draft.bid.duid;

function meritSentence() {
  const price = Number.parseFloat(rebidButton()?.dataset.price);
  const inMerit = (bid) => meritMw(bid, byPeriod(bid.ranges)[draft.day.firstOpen() - 1], price, draft.state.unit);
  if (Number.isNaN(price) || !inMerit(draft.base)) return null;
  const [before, after] = [draft.base, draft.bid].map((bid) => number(inMerit(bid).reduce((sum, mw) => sum + mw)));
  return html("p", {}, `In merit at the present ${dollars(price)}: ${before} MW → ${after} MW.`);
}

/** Applies the preset from the next open period, which moves with the clock, and shows its effect. */
function applyPreset() {
  const first = draft.day.firstOpen();
  for (const button of form.querySelectorAll("[data-change]")) button.ariaPressed = button === preset;
  byId("quick-send").disabled = !preset || first > PERIODS;
  if (byId("quick-send").disabled) return byId("quick-effect").replaceChildren("Choose a change to see its effect.");
  const last = Math.min(first + Number(preset.dataset.periods) - 1, PERIODS);
  const change = (range) => CHANGES[preset.dataset.change](range, draft.state.unit);
  draft.change({ ranges: changePeriods(draft.base.ranges, first, last, change) });
  const table = diffTable(draft.changes(), draft.day, "The bid already says this.");
  byId("quick-effect").replaceChildren(html("div", {}, meritSentence(), table));
}

function show(state) {
  draft = new Draft(state);
  judging.startOn(draft);
  const { duid, direction, prices } = state.base;
  const side = (each) => {
    const click = () => load(state.urls.state, each);
    return html("button", { type: "button", "aria-pressed": String(each === direction), click }, SIDES[each]);
  };
  byId("quick-title").textContent = `Rebid ${duid}`;
  byId("quick-sides").replaceChildren(...(state.directions.length > 1 ? state.directions.map(side) : []));
  byId("quick-editor").href = `${state.urls.editor}?service=ENERGY&direction=${direction}`;
  byId("quick-top").textContent = dollars(prices.at(-1));
  byId("quick-floor").textContent = dollars(prices[0]);
  applyPreset();
  if (preset) judging.checkSoon();
}

async function load(url, direction) {
  const state = await get(url, { service: "ENERGY", ...(direction && { direction }) });
  if (state) show(state);
  return state;
}

async function open(link) {
  preset = null;
  const state = await load(link.dataset.rebid);
  if (!state?.editable) return location.assign(link.href);
  startExplanation(form, state.recent_reasons);
  dialog.showModal();
}

/** Keeps up with the clock, into the next trading day if it comes. */
async function refresh() {
  if (!dialog.open || isSending) return;
  if (draft.day.firstOpen() > PERIODS) await load(rebidButton().dataset.rebid, draft.bid.direction);
  else applyPreset();
}

async function showConflict() {
  const state = await stateOf(draft);
  if (state) show(state);
  const who = state ? whoSent(state.in_force, draft.bid.trading_date) : "The bid has changed.";
  byId("quick-conflict").textContent = `Not sent. ${who} The effect shown is now on that version; check it and send.`;
  byId("quick-conflict").hidden = false;
}

async function send(event) {
  event.preventDefault();
  applyPreset();
  if (byId("quick-send").disabled) return;
  isSending = true;
  const { status, body } = await judging.send();
  isSending = false;
  if (status === 409) await showConflict();
  if (status !== 201) return;
  dialog.close();
  byId("rebid-sent").textContent = `${draft.bid.duid}: version ${body.bids[0].version} was accepted.`;
  byId("rebid-sent").hidden = false;
  document.dispatchEvent(new Event("market:moved"));
}

function onClick(event) {
  const link = event.target.closest("[data-rebid]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  byId("quick-conflict").hidden = true;
  open(link);
}

for (const button of form.querySelectorAll("[data-change]"))
  button.addEventListener("click", () => {
    preset = button;
    applyPreset();
    judging.checkSoon();
    form.elements["explanation.reason"].focus();
  });
form.addEventListener("submit", send);
byId("quick-close").addEventListener("click", () => dialog.close());
document.addEventListener("click", onClick);
document.addEventListener("live:refreshed", refresh);
