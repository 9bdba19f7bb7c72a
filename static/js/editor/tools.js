// The editor's buttons, and its fields for the whole day.
import { byId, html } from "../dom.js";
import { dollars, timeOfDay } from "../format.js";
import { DAY_FIELDS, typed, valueAt } from "./columns.js";
import { periodEndingAt, periodStartingAt } from "./day.js";
import { stateOf } from "./market.js";
import { PERIODS, allInBand, changePeriods, endAt, merged, splitAt, withAvailability } from "./ranges.js";
import { bidAsText } from "./sheet.js";
import { nameOf } from "./versions.js";

const onClick = (id, act) => byId(id).addEventListener("click", act);

/** Halves the range at the cursor, on a half hour if it can. Elapsed periods come off first. */
function split({ draft, range }, say) {
  if (range.first === range.last) return say("That range is a single period.", true);
  const middle = Math.ceil((range.first + range.last) / 2);
  const choices = [draft.day.firstOpen(), Math.round((middle - 1) / 6) * 6 + 1, middle];
  const period = choices.find((each) => each > range.first && each <= range.last);
  draft.change({ ranges: splitAt(draft.bid.ranges, period) });
  say(`Split at ${timeOfDay(draft.day.start(period))}. Type another time under Until to move it.`);
}

/** The first selected row takes over the others; alone, it takes over the next. */
function merge(grid, say) {
  const { top, bottom, left } = grid.selection;
  const last = grid.draft.bid.ranges[Math.max(bottom, top + 1) - 1]?.last;
  if (top === 0 || !last || grid.isLocked({ row: top, column: 0 }))
    return say("Select two or more ranges that are still open.", true);
  grid.draft.change({ ranges: endAt(grid.draft.bid.ranges, top - 1, last) });
  grid.moveTo({ row: top, column: left });
}

/** A blank From is the next open period, and a blank Until the end of the day. */
function changeSpan(draft, say, change) {
  const [from, until] = [byId("quick-first").value.trim(), byId("quick-last").value.trim()];
  const [asked, last] = [from ? periodStartingAt(from) : 1, until ? periodEndingAt(until) : PERIODS];
  if (asked == null || last == null) return say("Give From and Until as five-minute times, such as 18:30.", true);
  const first = Math.max(asked, draft.day.firstOpen());
  if (last < first) return say("Until must be later than From, and than the interval under way.", true);
  draft.change({ ranges: changePeriods(draft.bid.ranges, first, last, change) });
  say(`Changed ${draft.day.span({ first, last })}.`);
}

async function copyDay(draft, say) {
  const tradingDate = byId("copy-date").value;
  const state = tradingDate && (await stateOf(draft, {}, tradingDate));
  if (!state?.in_force) return say("No bid could be found for that day.", true);
  draft.adopt(state.base);
  const kept = draft.pricesFrozen ? " Prices are frozen, and were kept." : "";
  say(`Copied ${nameOf(state.in_force, null)} into the periods still open.${kept}`);
}

function onUndoKey(event, draft) {
  const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
  if (!["z", "y"].includes(key) || event.target.matches("input:not(#cell), textarea")) return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) draft.redo();
  else draft.undo();
}

const dayInputs = () => [...byId("bid").elements].filter(({ name }) => name in DAY_FIELDS);

function readDayFields(draft, step) {
  const profile = dayInputs().filter(({ name }) => name.startsWith("fast_start."));
  const values = profile.map(({ name, value }) => [name.split(".")[1], typed(value)]);
  const fast_start = values.some(([, value]) => value != null) ? Object.fromEntries(values) : null;
  draft.change({ fast_start, daily_energy_mwh: typed(byId("bid").elements.daily_energy_mwh?.value ?? "") }, step);
}

/** Brings the tools into line with the draft. */
export function showTools(draft) {
  for (const input of dayInputs()) {
    if (input !== document.activeElement) input.value = valueAt(draft.bid, input.name) ?? "";
    input.readOnly = !draft.state.editable;
  }
  if (!draft.state.editable) return;
  byId("undo").disabled = !draft.canUndo;
  byId("redo").disabled = !draft.canRedo;
  const chosen = byId("quick-band").selectedIndex;
  const option = (price, band) =>
    html("option", { value: band, selected: band === chosen }, `Band ${band + 1}: ${dollars(Number(price) || 0)}`);
  byId("quick-band").replaceChildren(...draft.bid.prices.map(option));
}

export function startViewingTools(grid, say) {
  const { draft } = grid;
  byId("more-columns").hidden = !draft.columns.some(({ optional }) => optional);
  onClick("more-columns", () => {
    byId("more-columns").ariaPressed = grid.showsOptional = !grid.showsOptional;
    grid.draw();
    grid.dispatchEvent(new Event("reshaped"));
  });
  onClick("copy-all", async () => {
    try {
      await navigator.clipboard.writeText(bidAsText(draft.bid, draft.columns, draft.day));
      say("Copied the bid with its headings, ready for a spreadsheet.");
    } catch {
      say("The browser would not copy. Select cells and press Ctrl+C instead.", true);
    }
  });
}

export function startEditingTools(grid, controls, say) {
  const { draft } = grid;
  onClick("undo", () => draft.undo());
  onClick("redo", () => draft.redo());
  onClick("split", () => split(grid, say));
  onClick("merge", () => merge(grid, say));
  onClick("tidy", () => draft.change({ ranges: splitAt(merged(draft.bid.ranges), draft.day.firstOpen()) }));
  onClick("fill-down", () => controls.fillDown());
  onClick("copy-day", () => copyDay(draft, say));
  onClick("move-all", () => changeSpan(draft, say, (range) => allInBand(range, Number(byId("quick-band").value))));
  onClick("set-availability", () =>
    changeSpan(draft, say, (range) => withAvailability(range, typed(byId("quick-mw").value))),
  );
  for (const input of dayInputs()) input.addEventListener("input", () => readDayFields(draft, input.name));
  document.addEventListener("keydown", (event) => onUndoKey(event, draft));
}
