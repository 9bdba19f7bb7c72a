// The public dashboard. It follows /ws/prices/, and fetches the charts' history on every connection.
import { draw, fuelTraces, priceAxis, priceTrace } from "./charts.js";
import { byId, html, pageData } from "./dom.js";
import { dollars, marketDay, number, priceClass, timeOfDay } from "./format.js";
import { drawSchematic, isAtLimit, limitOf } from "./schematic.js";
import { listen } from "./socket.js";
import { throttled } from "./timing.js";

const CHART_GAP_MS = 700;
const FORECAST_GAP_MS = 5000;
const market = pageData("market");
const services = [...document.querySelectorAll("[data-service]")].map((cell) => cell.dataset.service);
const intervals = new Map(); // by the end of each, in milliseconds
let hours = 24;
let forecast = [];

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

function flowRow({ name, from_region, to_region }, flow) {
  const ends = flow.flow_mw < 0 ? [to_region, from_region] : [from_region, to_region];
  return html(
    "tr",
    {},
    html("th", { class: "folds" }, name),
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
  return html("tr", {}, html("th", {}, swatch, region), cells);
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
  const rows = forecast.filter((row) => row.region === region && isAhead(Date.parse(row.interval_end)));
  const times = [lastEnd, ...rows.map((row) => row.interval_end)];
  const prices = [lastPrice, ...rows.map((row) => row.price)];
  return priceTrace(`${region} forecast`, `region-${region}`, times, prices, { dash: "dot" });
}

async function fetchForecast() {
  if (document.hidden) return;
  const response = await fetch("/api/v1/predispatch/prices/?page_size=2016").catch(() => null);
  if (!response?.ok) return;
  forecast = (await response.json()).results;
  drawCharts();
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
  drawCharts();
}

async function catchUp() {
  const response = await fetch(`/api/v1/intervals/recent/?hours=${hours}`).catch(() => null);
  if (response?.ok) remember((await response.json()).results);
}

function chooseSpan({ target }) {
  if (!target.dataset.hours) return;
  hours = Number(target.dataset.hours);
  for (const button of byId("spans").querySelectorAll("button")) button.ariaPressed = button === target;
  catchUp();
}

function onInterval(summary) {
  showLatest(summary);
  remember([summary]);
}

showLatest(market.latest);
fetchForecast();
setInterval(fetchForecast, FORECAST_GAP_MS);
listen("/ws/prices/", onInterval, catchUp);
byId("spans").addEventListener("click", chooseSpan);
byId("fuel-region").addEventListener("change", drawCharts);
document.addEventListener("theme:changed", drawCharts);
