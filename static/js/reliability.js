// Draws a reliability study for each region: unserved energy by month, or supply and demand by year.
import { colour, draw } from "./charts.js";
import { byId, pageData } from "./dom.js";
import { label } from "./format.js";

const SCENARIO_COLOURS = { normal: "accent", drought: "warn", fuel_shortage: "bad" };
const SUPPLY = [
  ["Scheduled", "scheduled_mw", "fuel-gas"],
  ["Storage", "storage_mw", "fuel-battery"],
  ["Import limit", "import_limit_mw", "muted"],
  ["Wind and solar", "intermittent_mw", "fuel-wind"],
];
const PEAKS = [
  ["10% peak", "peak_poe10_mw", "solid"],
  ["50% peak", "peak_poe50_mw", "dot"],
];

const series = (name, rows, field) => ({ name, x: rows.map((row) => row.period), y: rows.map((row) => row[field]) });

function drawUnserved(chart, rows) {
  const traces = Object.entries(SCENARIO_COLOURS).map(([scenario, token]) => {
    const months = rows.filter((row) => row.scenario === scenario);
    const error_y = {
      array: months.map((row) => row.high_mwh - row.unserved_mwh),
      arrayminus: months.map((row) => row.unserved_mwh - row.low_mwh),
      color: colour("muted"),
      thickness: 1,
      width: 0,
    };
    const bars = { type: "bar", marker: { color: colour(token) }, error_y, yhoverformat: ",.1f" };
    return { ...series(label(scenario), months, "unserved_mwh"), ...bars };
  });
  const isEmpty = rows.every((row) => !row.unserved_mwh);
  const note = { text: "None in any future sampled", showarrow: false, xref: "paper", yref: "paper" };
  const shown = traces.filter((trace) => trace.x.length);
  draw(chart, shown, {
    xaxis: { hoverformat: "%b %Y" },
    yaxis: isEmpty ? { range: [0, 1], dtick: 1 } : { rangemode: "tozero" },
    annotations: isEmpty ? [note] : [],
  });
}

function drawSupply(chart, rows) {
  const bars = SUPPLY.map(([name, field, token]) => ({
    ...series(name, rows, field),
    type: "bar",
    marker: { color: colour(token) },
  }));
  const lines = PEAKS.map(([name, field, dash]) => ({
    ...series(name, rows, field),
    mode: "lines",
    line: { color: colour("text"), width: 2, dash },
  }));
  draw(chart, [...bars, ...lines], { barmode: "stack", xaxis: { type: "category" } });
}

function drawCharts() {
  const { kind, rows } = pageData("findings");
  for (const chart of document.querySelectorAll(".chart[data-region]")) {
    const own = rows.filter((row) => row.region === chart.dataset.region);
    (kind === "ten_year_outlook" ? drawSupply : drawUnserved)(chart, own);
  }
}

if (byId("findings")) {
  drawCharts();
  document.addEventListener("theme:changed", drawCharts);
}
