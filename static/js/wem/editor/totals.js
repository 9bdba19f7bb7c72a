// Each table's total beside its limit, and the figures that guide an offer.
import { byId, html } from "../../dom.js";
import { dollars } from "../../format.js";
import { amount, isEmpty, totalOf } from "./offers.js";

export const quantity = (value) => value.toLocaleString("en-AU", { maximumFractionDigits: 3 }).replace("-", "−");

const within = ({ first, last }, values) =>
  values
    .slice(first - 1, last)
    .filter((value) => value != null)
    .map(Number);

/** The least that a range's intervals allow. */
export const limitIn = (range, limit) => Math.min(...within(range, limit.values));

function showTotal(draft, table, limit) {
  const { range, kind } = draft;
  const [total, most] = [totalOf(table, range.offer), limitIn(range, limit)];
  const aside = table.remainder ? amount(range.offer[table.remainder]) || 0 : 0;
  const spare = Number((most - total - aside).toFixed(6));
  const sum = aside ? `${quantity(total)} + ${quantity(aside)} unavailable` : quantity(total);
  const isShort = limit.exact && spare !== 0 && total <= most && !isEmpty(kind, range.offer) && !range.locked;
  const declare = () => draft.edit({ [table.remainder]: String(Number((most - total).toFixed(3))) });
  const mend = html("button", { type: "button", click: declare }, `Declare ${quantity(most - total)} MW unavailable`);
  const text = html(
    "span",
    { class: spare < 0 ? "warn" : "muted" },
    `Total ${sum} of ${quantity(most)} ${kind.unit} ${limit.label}`,
  );
  byId(`total-${table.name}`).replaceChildren(text, isShort ? mend : "");
}

function guideText(range, { label, unit, values }) {
  const known = within(range, values);
  if (!known.length) return [];
  const write = unit.startsWith("$") ? (value) => dollars(value) : quantity;
  const ends = [...new Set([Math.min(...known), Math.max(...known)])].map(write).join(" to ");
  return html("span", {}, `${label}: `, html("strong", {}, ends), unit.startsWith("$") ? unit.slice(1) : ` ${unit}`);
}

export function showTotals(draft, { limits, guides }) {
  for (const table of draft.kind.tables) showTotal(draft, table, limits[table.name]);
  byId("guides").replaceChildren(...guides.flatMap((guide) => guideText(draft.range, guide)));
}
