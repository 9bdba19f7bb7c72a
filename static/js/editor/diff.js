// What differs between two bids, period by period.
import { html } from "../dom.js";
import { dollars, number } from "../format.js";
import { DAY_FIELDS, valueAt } from "./columns.js";
import { byPeriod, fromPeriods } from "./ranges.js";

const same = (one, other) => JSON.stringify(one ?? null) === JSON.stringify(other ?? null);

function differences(before, after, fields) {
  const pairs = fields.map(({ path, title }) => ({ title, from: valueAt(before, path), to: valueAt(after, path) }));
  return pairs.filter(({ from, to }) => from !== to);
}

/** `day` lists changes to prices and other whole-day fields; `spans`, runs of periods that change alike. */
export function changesBetween(before, after, columns) {
  const prices = before.prices.map((_, band) => ({ path: `prices.${band}`, title: `Band ${band + 1} price` }));
  const others = Object.entries(DAY_FIELDS).map(([path, title]) => ({ path, title }));
  const day = [
    ...differences(before, after, prices).map((change) => ({ ...change, isPrice: true })),
    ...differences(before, after, others),
  ];
  const [old, spans] = [byPeriod(before.ranges), []];
  byPeriod(after.ranges).forEach((range, index) => {
    const changes = differences(old[index], range, columns);
    if (same(changes, spans.at(-1)?.changes)) spans.at(-1).last++;
    else spans.push({ first: index + 1, last: index + 1, changes });
  });
  return { day, spans: spans.filter(({ changes }) => changes.length) };
}

export const hasChanges = ({ day, spans }) => day.length + spans.length > 0;

/** `theirs` with my changes to `base` on top. A period's bands go together, so that their total holds. */
export function combined(base, mine, theirs) {
  const combine = (old, my, their, fields) =>
    Object.fromEntries(fields.map((field) => [field, same(my[field], old[field]) ? their[field] : my[field]]));
  const [old, my, their] = [base, mine, theirs].map((bid) => byPeriod(bid.ranges));
  const periods = my.map((range, index) =>
    combine(old[index], range, their[index], Object.keys({ ...range, ...their[index] })),
  );
  return { ...combine(base, mine, theirs, ["prices", "fast_start", "daily_energy_mwh"]), ranges: fromPeriods(periods) };
}

function written(value, isPrice) {
  if (typeof value !== "number") return value ?? "blank";
  if (isPrice) return dollars(value);
  return number(value, Number.isInteger(value) ? 0 : 2);
}

function row(when, periods, changes) {
  const items = changes.map(({ title, from, to, isPrice }) =>
    html("li", {}, `${title} `, html("del", {}, written(from, isPrice)), " → ", html("ins", {}, written(to, isPrice))),
  );
  const place = html("th", {}, when, " ", html("span", { class: "muted small" }, periods));
  return html("tr", {}, place, html("td", {}, html("ul", {}, items)));
}

/** A table of the changes, or the sentence `none`. */
export function diffTable(changes, day, none) {
  if (!hasChanges(changes)) return html("p", { class: "muted" }, none);
  const periods = ({ first, last }) => (first === last ? `period ${first}` : `periods ${first}–${last}`);
  const rows = changes.spans.map((span) => row(day.span(span), periods(span), span.changes));
  const body = html("tbody", {}, changes.day.length > 0 && row("All day", "", changes.day), rows);
  return html("div", { class: "diff scroll", tabindex: 0 }, html("table", {}, body));
}
