// The bid editor: joins the draft to its grid, charts, diff and versions.
import { byId, pageData } from "../dom.js";
import { debounced, throttled } from "../timing.js";
import { drawBid } from "./chart.js";
import { Conflicts } from "./conflict.js";
import { diffTable } from "./diff.js";
import { Draft } from "./draft.js";
import { startExplanation } from "./explanation.js";
import { Grid } from "./grid.js";
import { Judging } from "./judging.js";
import { GridControls } from "./keys.js";
import { get } from "./market.js";
import { pricesFor } from "./prices.js";
import { showTools, startEditingTools, startViewingTools } from "./tools.js";
import { drawTrapezium } from "./trapezium.js";
import { Versions } from "./versions.js";

const REDRAW_AFTER_MS = 200;
const MARKET_GAP_MS = 3000;

const form = byId("bid");
const draft = new Draft(pageData("editor"));
const grid = new Grid(byId("grid"), draft);
const controls = new GridControls(grid, say, () => (form.elements["explanation.reason"] ?? byId("copy-all")).focus());
const judging = draft.state.editable ? new Judging(form, grid) : null;
const versions = new Versions(draft, say);
const conflicts = new Conflicts(draft, (state) => versions.show(state));
const market = { prices: {}, outputMw: null };

function say(message, refused = false) {
  byId("said").textContent = message;
  byId("said").className = refused ? "bad" : "";
}

function drawCharts() {
  drawBid(byId("bid-chart"), draft, market.prices, grid.range);
  if (!byId("trapezium")) return;
  byId("trapezium-span").textContent = draft.day.span(grid.range);
  drawTrapezium(byId("trapezium"), grid.range, market.outputMw);
}

/** Repeats the objection to the cell at the cursor, so that it can be read without a pointer. */
function showCellProblem() {
  const cell = grid.cell(grid.cursor);
  byId("cell-problem").textContent = cell.title;
  byId("cell-problem").className = cell.ariaInvalid ? "bad" : "warn";
}

function showChanges() {
  byId("changes")?.replaceChildren(diffTable(draft.changes(), draft.day, "Nothing yet."));
}

const drawChartsSoon = debounced(drawCharts, REDRAW_AFTER_MS);
const showChangesSoon = debounced(showChanges, REDRAW_AFTER_MS);

async function presentOutputMw() {
  const latest = await get(draft.state.urls.instructions, { duid: draft.bid.duid, page_size: 1 });
  return latest?.results[0]?.initial_mw ?? null;
}

async function followMarket() {
  [market.prices, market.outputMw] = await Promise.all([
    pricesFor(draft),
    byId("trapezium") ? presentOutputMw() : null,
  ]);
  grid.showLocks();
  drawChartsSoon();
  if (!draft.canUndo) return;
  showChangesSoon();
  judging.checkSoon();
}

function onChange() {
  say("");
  grid.draw({ typing: controls.isTyping });
  showTools(draft);
  drawChartsSoon();
  showChangesSoon();
  judging.checkSoon();
}

function warnOfUnsent(event) {
  if (draft.canUndo && draft.isChanged()) event.preventDefault();
}

async function send(event) {
  event.preventDefault();
  const { status } = await judging.send();
  if (status === 409) {
    await conflicts.look();
    say("Not sent: the bid in force has changed. Choose what to do, then send again.", true);
    byId("conflict").focus();
  }
  if (status !== 201) return;
  conflicts.isStopped = true;
  removeEventListener("beforeunload", warnOfUnsent);
  location.assign(`?service=${draft.bid.service}&direction=${draft.bid.direction}&sent`);
}

function startEditing() {
  startEditingTools(grid, controls, say);
  startExplanation(form, draft.state.recent_reasons);
  draft.addEventListener("change", onChange);
  grid.addEventListener("cursor", showCellProblem);
  grid.addEventListener("judged", showCellProblem);
  grid.addEventListener("reshaped", judging.checkSoon);
  addEventListener("beforeunload", warnOfUnsent);
  form.addEventListener("submit", send);
  // Enter sends only from the reason, so that finishing another field never sends a half-made bid.
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches("input:not([name='explanation.reason'])")) event.preventDefault();
  });
}

function scrollToCursor() {
  const row = grid.cell(grid.cursor).parentElement;
  grid.table.parentElement.scrollTop = row.offsetTop - grid.table.tHead.offsetHeight - row.offsetHeight;
}

if (draft.state.editable) startEditing();
startViewingTools(grid, say);
grid.draw();
scrollToCursor();
showTools(draft);
showChanges();
versions.show(draft.state);
followMarket();
grid.addEventListener("cursor", drawChartsSoon);
document.addEventListener("theme:changed", drawCharts);
document.addEventListener("market:moved", throttled(followMarket, MARKET_GAP_MS));
