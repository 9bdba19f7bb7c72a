// The overview. Live, it follows /ws/prices/ and fetches the charts' history on every connection.
import { draw, fuelTraces, priceAxis, priceTrace } from "./charts.js";
import { byId, html, pageData } from "./dom.js";
import { dollars, marketDay, number, priceClass, timeOfDay } from "./format.js";
import { drawSchematic, isAtLimit, limitOf } from "./schematic.js";
import { listen } from "./socket.js";
import { throttled } from "./timing.js";

const CHART_GAP_MS = 700;
const OUTLOOK_GAP_MS = pageData("clock-state").sandbox ? 10_000 : 60_000; // forecasts and notices come at any time
const market = pageData("market");
const services = [...document.querySelectorAll("[data-service]")].map((cell) => cell.dataset.service);
const intervals = new Map(); // by the end of each, in milliseconds
let hasHistory = false;
const { hours } = market;
const historyOf = (kind, id) => `/history/${kind}/${encodeURIComponent(id)}/${market.at ? `?at=${market.at}` : ""}`;

function showLatest(summary) {
  drawSchematic(byId("schematic"), market, summary);
  if (!summary) return;
  byId("interval").textContent =
    `Interval ending ${marketDay(summary.interval_end)} ${timeOfDay(summary.interval_end)}`;
  byId("carried").hidden = !summary.carried_forward;
  const flowing = market.interconnectors.filter((each) => summary.flows[each.id]);
  byId("flows").replaceChildren(...flowing.map((each) => flowRow(each, summary.flows[each.id])));
  byId("fcas").replaceChildren(...Object.entries(summary.prices).map(fcasRow));
}

function flowRow({ id, name, from_region, to_region }, flow) {
  const ends = flow.flow_mw < 0 ? [to_region, from_region] : [from_region, to_region];
  return html(
    "tr",
    {},
    html("th", { class: "folds" }, html("a", { href: historyOf("interconnectors", id) }, name)),
    html("td", {}, ends.join(" → ")),
    html(
      "td",
      { class: "n" },
      isAtLimit(flow) && html("span", { class: "pill bad" }, "At limit"),
      " ",
      number(Math.abs(flow.flow_mw)),
    ),
    html(
      "td",
      { class: "n muted" },
      number(Math.sign(flow.flow_mw || 1) * limitOf(flow)),
      html("div", { class: "small setter" }, flow.flow_mw < 0 ? flow.min_set_by : flow.max_set_by),
    ),
    html("td", { class: "n" }, number(flow.losses_mw, 1)),
  );
}

function fcasRow([region, prices]) {
  const swatch = html("span", { class: "swatch", style: `--colour: var(--region-${region})` });
  const cells = services.map((service) =>
    html("td", { class: `n ${priceClass(prices[service])}` }, dollars(prices[service])),
  );
  return html("tr", {}, html("th", {}, html("a", { href: historyOf("fcas", region) }, swatch, region)), cells);
}

function fuelMix({ interval_end, regions }) {
  const chosen = byId("fuel-region").value;
  const fuel_mw = {};
  for (const [region, totals] of Object.entries(regions)) {
    if (chosen && region !== chosen) continue;
    for (const [fuel, mw] of Object.entries(totals.fuel_mw)) fuel_mw[fuel] = (fuel_mw[fuel] ?? 0) + mw;
  }
  return { interval_end, fuel_mw };
}

/** Continues a region's line from its last price, no further ahead than the chart looks back. */
function forecastTrace(region, lastEnd, lastPrice) {
  const isAhead = (end) => end > lastEnd && end <= lastEnd + hours * 3600 * 1000;
  const rows = pageData("forecast").filter(([end, name]) => name === region && isAhead(Date.parse(end)));
  const times = [lastEnd, ...rows.map(([end]) => end)];
  const prices = [lastPrice, ...rows.map(([, , price]) => price)];
  return priceTrace(`${region} forecast`, `region-${region}`, times, prices, { dash: "dot" });
}

const drawCharts = throttled(async () => {
  const oldest = Math.max(...intervals.keys()) - hours * 3600 * 1000;
  for (const end of intervals.keys()) if (end <= oldest) intervals.delete(end);
  const times = [...intervals.keys()].sort((a, b) => a - b);
  if (!times.length) return;
  const rows = times.map((end) => intervals.get(end));
  const pricesOf = (region) => rows.map((row) => row.prices[region]?.ENERGY);
  const lines = market.regions.flatMap(({ id }) => [
    { ...priceTrace(id, `region-${id}`, times, pricesOf(id)), legendgroup: id },
    { ...forecastTrace(id, times.at(-1), pricesOf(id).at(-1)), legendgroup: id, showlegend: false },
  ]);
  await draw(byId("price-chart"), lines, { yaxis: priceAxis(lines), uirevision: hours });
  await draw(byId("fuel-chart"), fuelTraces(rows.map(fuelMix)), { uirevision: hours });
}, CHART_GAP_MS);

function remember(rows) {
  for (const row of rows) intervals.set(Date.parse(row.interval_end), row);
  if (hasHistory) drawCharts();
}

async function catchUp() {
  const past = `/api/v1/history/intervals/?at=${market.at}&span=${market.span}`;
  const response = await fetch(market.at ? past : `/api/v1/intervals/recent/?hours=${hours}`).catch(() => null);
  const rows = response?.ok ? (await response.json()).results : [];
  hasHistory = true;
  remember(rows);
}

function onInterval(summary) {
  showLatest(summary);
  remember([summary]);
}

showLatest(market.latest);
if (market.at) {
  catchUp();
} else {
  listen("/ws/prices/", onInterval, catchUp);
  setInterval(() => document.hidden || document.dispatchEvent(new Event("market:moved")), OUTLOOK_GAP_MS);
}
document.addEventListener("live:refreshed", drawCharts);
byId("fuel-region").addEventListener("change", drawCharts);
document.addEventListener("theme:changed", drawCharts);
