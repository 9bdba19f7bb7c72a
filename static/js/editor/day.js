// The trading day being edited, and its periods as times.
import { marketNow } from "../clock.js";
import { html, pageData } from "../dom.js";
import { INTERVAL_MS, timeOfDay } from "../format.js";

export const editor = pageData("editor");
const dayStart = Date.parse(editor.day_start);

export const periodEnd = (period) => dayStart + period * INTERVAL_MS;
export const periodStart = (period) => periodEnd(period - 1);

/** The first period that a bid sent now can change: the one under way has been dispatched. */
export const firstOpenPeriod = () => Math.max(1, Math.floor((marketNow() - dayStart) / INTERVAL_MS) + 2);

/** Options for periods `first` to `last`, labelled by `instantOf` each. */
export function periodOptions(first, last, instantOf, chosen) {
  const periods = Array.from({ length: Math.max(last - first + 1, 0) }, (_, index) => first + index);
  return periods.map((period) =>
    html("option", { value: period, selected: period === chosen }, timeOfDay(instantOf(period))),
  );
}
