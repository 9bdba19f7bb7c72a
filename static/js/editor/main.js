// The bid editor. The market judges the bid as it is typed, so no rule is repeated here.
import { post } from "../api.js";
import { byId, html } from "../dom.js";
import { dollars } from "../format.js";
import { debounced } from "../timing.js";
import { drawBid } from "./chart.js";
import { editor, firstOpenPeriod, periodEnd, periodOptions, periodStart } from "./day.js";
import { drawGrid, showTotals } from "./grid.js";
import { isAboutExplanation, showProblems } from "./problems.js";
import { PERIODS, changePeriods, endAt, merge, splitAt, totalMw } from "./ranges.js";

const CHECK_AFTER_MS = 300;
const form = byId("bid");
const bid = editor.bid;
let triedToSend = false;
let unsent = false;
let latestCheck = 0;

/** A number if the text is one, null if it is blank, and otherwise the text, for the market to refuse. */
function typed(text) {
  const plain = text
    .replace("−", "-")
    .replace("$", "")
    .replace(/,(?=\d{3}(\D|$))/g, "")
    .trim();
  if (!plain) return null;
  return Number.isFinite(Number(plain)) ? Number(plain) : text;
}

/** The values of the inputs named `group.…`, or null if all are blank. */
function group(name, read) {
  const inputs = [...form.querySelectorAll(`[name^="${name}."]`)];
  if (!inputs.some((input) => input.value)) return null;
  return Object.fromEntries(
    inputs.map((input) => [input.name.split(".")[1], input.value ? read(input.value) : undefined]),
  );
}

function submission(changes = {}) {
  const whole = {
    ...bid,
    fast_start: group("fast_start", typed),
    explanation: group("explanation", String),
    ...changes,
  };
  return { participant: editor.participant, bids: [whole] };
}

async function check() {
  const thisCheck = ++latestCheck;
  const { errors } = await post("/api/v1/bids/check/", submission({ based_on: null }));
  if (thisCheck === latestCheck)
    showProblems(
      form,
      errors.filter((problem) => triedToSend || !isAboutExplanation(problem)),
    );
}

const checkSoon = debounced(check, CHECK_AFTER_MS);

async function send(changes) {
  triedToSend = true;
  checkSoon.cancel();
  latestCheck++;
  merge(bid.ranges);
  byId("send").disabled = true;
  const { status, errors } = await post("/api/v1/bids/", submission(changes));
  unsent = status !== 201;
  if (status === 201) return location.assign(`?service=${bid.service}&direction=${bid.direction}&sent`);
  byId("send").disabled = false;
  drawGrid(byId("grid"), bid);
  const insist = html("button", { type: "button", click: () => send({ based_on: null }) }, "Replace it with mine");
  showProblems(form, errors, status === 409 && insist);
}

function labelBands() {
  const label = (price, band) => `Band ${band + 1}: ${dollars(Number(price) || 0)}`;
  const chosen = byId("quick-band").selectedIndex;
  byId("quick-band").replaceChildren(
    ...bid.prices.map((price, band) => html("option", { value: band, selected: band === chosen }, label(price, band))),
  );
}

function changed() {
  unsent = true;
  labelBands();
  showTotals(byId("grid"), bid);
  drawBid(byId("bid-chart"), bid);
  checkSoon();
}

function reshaped() {
  drawGrid(byId("grid"), bid);
  changed();
}

function onGridInput({ target }) {
  if (target.dataset.range) {
    endAt(bid.ranges, Number(target.dataset.range), Number(target.value));
    reshaped();
    return form.querySelector(`[data-range="${target.dataset.range}"]`).focus();
  }
  const path = target.name.split(".");
  const holder = path.slice(0, -1).reduce((part, key) => part[key], bid);
  holder[path.at(-1)] = typed(target.value) ?? (path.includes("band_mw") ? 0 : null);
  target.classList.remove("zero");
  changed();
}

function changeChosenPeriods(change) {
  const [first, last] = [byId("quick-first"), byId("quick-last")].map((select) => Number(select.value));
  if (last < first) return showProblems(form, [{ source: "", detail: "“Until” must be later than “From”." }]);
  changePeriods(bid.ranges, first, last, change);
  reshaped();
}

function moveAll(range) {
  const total = totalMw(range);
  range.band_mw = range.band_mw.map((_, band) => (band === Number(byId("quick-band").value) ? total : 0));
}

function startEditing() {
  const first = Math.min(firstOpenPeriod(), PERIODS);
  splitAt(bid.ranges, first);
  byId("quick-first").append(...periodOptions(first, PERIODS, periodStart, first));
  byId("quick-last").append(...periodOptions(first, PERIODS, periodEnd, PERIODS));
  labelBands();
  addEventListener("beforeunload", (event) => unsent && event.preventDefault());
  byId("move-all").addEventListener("click", () => changeChosenPeriods(moveAll));
  byId("set-availability").addEventListener("click", () =>
    changeChosenPeriods((range) => (range.max_avail_mw = typed(byId("quick-mw").value))),
  );
  byId("grid").addEventListener("input", onGridInput);
  form.querySelector("footer").addEventListener("input", checkSoon);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send();
  });
  // Enter sends only from the reason, so that finishing a cell never sends a half-made bid.
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches("input:not([name^=explanation])")) event.preventDefault();
  });
}

for (const [field, value] of Object.entries(bid.fast_start ?? {})) form.elements[`fast_start.${field}`].value = value;
if (editor.editable) startEditing();
drawGrid(byId("grid"), bid);
drawBid(byId("bid-chart"), bid);
document.addEventListener("theme:changed", () => drawBid(byId("bid-chart"), bid));
document.addEventListener(
  "market:moved",
  debounced(() => drawBid(byId("bid-chart"), bid), CHECK_AFTER_MS),
);
