// The grid: a row of prices, and a row for each range of periods. Each input is named by its path in the bid.
import { html } from "../dom.js";
import { number, timeOfDay } from "../format.js";
import { editor, firstOpenPeriod, periodEnd, periodOptions, periodStart } from "./day.js";
import { PERIODS, totalMw } from "./ranges.js";

const ENERGY_COLUMNS = {
  max_avail_mw: "Available",
  ramp_up_mw_per_min: "Ramp up",
  ramp_down_mw_per_min: "Ramp down",
  fixed_load_mw: "Fixed load",
};
const FCAS_COLUMNS = {
  max_avail_mw: "Available",
  enablement_min_mw: "Enable min",
  low_break_mw: "Low break",
  high_break_mw: "High break",
  enablement_max_mw: "Enable max",
};

const columnsOf = (bid) => Object.entries(bid.service === "ENERGY" ? ENERGY_COLUMNS : FCAS_COLUMNS);

function cell(name, value, label, readonly) {
  const attributes = { name, value, readonly, "aria-label": label, class: value === 0 && "zero" };
  return html("td", {}, html("input", { ...attributes, inputmode: "decimal", autocomplete: "off", size: 4 }));
}

function head(bid) {
  const columns = columnsOf(bid);
  const bands = bid.prices.map((_, band) =>
    html("th", { class: "band", style: `--colour: var(--band-${band + 1})` }, `Band ${band + 1}`),
  );
  const frozen = editor.is_rebid || !editor.editable;
  const prices = bid.prices.map((price, band) => cell(`prices.${band}`, price, `Band ${band + 1} price`, frozen));
  const titles = ["From", "Until", ...columns.map(([, title]) => title)].map((title) => html("th", {}, title));
  return html(
    "thead",
    {},
    html("tr", {}, titles, bands, html("th", {}, "Total")),
    html(
      "tr",
      { class: "prices" },
      html("th", { colspan: columns.length + 2 }, "Price, $/MWh. Quantities are MW; ramps, MW a minute."),
      prices,
      html("th"),
    ),
  );
}

function row(bid, range, index) {
  const from = timeOfDay(periodStart(range.first));
  const past = range.last < firstOpenPeriod();
  const locked = past || !editor.editable;
  const until = locked
    ? timeOfDay(periodEnd(range.last))
    : html(
        "select",
        { "data-range": index, "aria-label": `End of the range from ${from}` },
        periodOptions(range.first, PERIODS, periodEnd, range.last),
      );
  const input = (field, value, label) => cell(`ranges.${index}.${field}`, value, `${label} from ${from}`, locked);
  return html(
    "tr",
    { class: past && editor.editable && "past" },
    html("th", {}, from),
    html("td", {}, until),
    columnsOf(bid).map(([field, title]) => input(field, range[field], title)),
    range.band_mw.map((mw, band) => input(`band_mw.${band}`, mw, `Band ${band + 1} MW`)),
    html("td", { class: "total", "data-total": index }, number(totalMw(range))),
  );
}

export function drawGrid(table, bid) {
  table.replaceChildren(
    head(bid),
    html(
      "tbody",
      {},
      bid.ranges.map((range, index) => row(bid, range, index)),
    ),
  );
}

export function showTotals(table, bid) {
  for (const total of table.querySelectorAll("[data-total]"))
    total.textContent = number(totalMw(bid.ranges[total.dataset.total]));
}
