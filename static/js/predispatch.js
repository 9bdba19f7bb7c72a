// The charts of the pre-dispatch pages. A page has the elements of those that it wants, and their data.
import { colour, draw, priceAxis, priceTrace } from "./charts.js";
import { byId, pageData } from "./dom.js";
import { marketTime } from "./format.js";

const RECHECK_MS = pageData("clock-state").sandbox ? 5000 : 20_000;
const SCENARIO_COLOURS = ["band-1", "band-3", "band-7", "band-8", "band-9", "band-10"];

const column = (rows, name) => rows.map((row) => row[name]);

function pricesOf(name, token, rows, style) {
  return priceTrace(name, token, column(rows, "interval_end"), column(rows, "price"), style);
}

function megawatts(name, token, rows, field) {
  const line = { color: colour(token), width: 1.5 };
  const x = column(rows, "interval_end").map(marketTime);
  return { name, x, y: column(rows, field), mode: "lines", yhoverformat: ",.0f", line };
}

const drawPrices = (element, traces) => draw(element, traces, { yaxis: priceAxis(traces) });
const drawMegawatts = (element, traces) => draw(element, traces, { yaxis: { rangemode: "tozero" } });

const CHARTS = {
  "forecast-chart": (element, { region, actual, forecast }) =>
    drawPrices(element, [
      pricesOf("Actual", `region-${region}`, actual),
      pricesOf("Forecast", `region-${region}`, forecast, { dash: "dot" }),
    ]),

  "balance-chart": (element, { region, forecast }) =>
    drawMegawatts(element, [
      megawatts("Demand", `region-${region}`, forecast, "demand_mw"),
      megawatts("Available generation", "muted", forecast, "available_mw"),
    ]),

  "history-chart": (element, { region, forecasts, actual }) => {
    const byRuns = (minutes, token) => {
      const rows = forecasts.filter((row) => row.resolution === minutes);
      const times = column(rows, "ran_at");
      const trace = priceTrace(`${minutes}-minute runs`, token, times, column(rows, "price"), { shape: "hv" });
      return { ...trace, mode: "lines+markers" };
    };
    const times = actual == null ? [] : column(forecasts, "ran_at");
    const dispatched = priceTrace("Dispatched", "muted", times, Array(times.length).fill(actual), { dash: "dot" });
    drawPrices(element, [byRuns(30, `region-${region}`), byRuns(5, "text"), dispatched]);
  },

  "sensitivity-chart": (element, { scenarios, periods }) => {
    const times = column(periods, "interval_end");
    const traces = scenarios.map((name, index) =>
      priceTrace(name, SCENARIO_COLOURS[index], times, column(column(periods, "prices"), index), { width: 1 }),
    );
    drawPrices(element, [...traces, pricesOf("Forecast", "text", periods, { width: 2 })]);
  },

  "schedule-chart": (element, periods) =>
    drawMegawatts(element, [
      megawatts("Scheduled", "accent", periods, "target_mw"),
      megawatts("Available", "muted", periods, "available_mw"),
    ]),
};

function drawCharts() {
  for (const [id, drawChart] of Object.entries(CHARTS)) {
    if (byId(id)) drawChart(byId(id), pageData("chart-data"));
  }
}

drawCharts();
document.addEventListener("live:refreshed", drawCharts);
document.addEventListener("theme:changed", drawCharts);
// A run is published some time after the market moves, and a paused market does not move again.
setInterval(() => document.hidden || document.dispatchEvent(new Event("market:moved")), RECHECK_MS);
