// Forecasts of demand, wind and solar, and their error. Each `data-chart` element names one of CHARTS.
import { colour, draw } from "./charts.js";
import { pageData } from "./dom.js";
import { marketTime } from "./format.js";

const LEAD_COLOURS = ["accent", "good", "warn", "bad", "muted"];

function line(rows, name, value, token, style = {}) {
  return {
    name,
    x: rows.map((row) => marketTime(row.interval_end)),
    y: rows.map(value),
    mode: "lines",
    yhoverformat: ",.0f",
    line: { color: colour(token), width: 1.5, ...style },
  };
}

/** A line through the forecast rows that have a field, or none if no row has. */
function column(name, field, token, style) {
  const rows = pageData("forecast").filter((row) => field in row);
  return rows.length ? [line(rows, name, (row) => row[field], token, style)] : [];
}

const leadName = (hours) => (hours < 48 ? `${hours} h ahead` : `${hours / 24} days ahead`);

const CHARTS = {
  demand: (element) =>
    draw(element, [
      ...column("Actual", "actual_mw", "text"),
      ...column("10% POE", "poe10_mw", "muted", { width: 1, dash: "dot" }),
      ...column("50% POE", "poe50_mw", "accent"),
      ...column("90% POE", "poe90_mw", "muted", { width: 1, dash: "dot" }),
    ]),
  farms: (element) =>
    draw(element, [...column("Wind", "wind_mw", "fuel-wind"), ...column("Solar", "solar_mw", "fuel-solar")]),
  farm: (element) => {
    const traces = [
      ...column("Actual", "actual_mw", "text"),
      ...column("Forecast", "forecast_mw", "accent"),
      ...column("In service", "available_mw", "muted", { dash: "dot", shape: "vh" }),
    ];
    draw(element, traces, { yaxis: { rangemode: "tozero" } });
  },
  outcomes(element) {
    const rows = pageData("outcomes");
    const forecasts = pageData("scores").map(({ lead_hours: lead }, index) => {
      const scored = rows.filter((row) => lead in row.forecasts_mw);
      const trace = line(scored, leadName(lead), (row) => row.forecasts_mw[lead], LEAD_COLOURS[index]);
      return { ...trace, mode: "markers", marker: { size: 4, color: trace.line.color } };
    });
    draw(element, [line(rows, "Actual", (row) => row.actual_mw, "text", { width: 2 }), ...forecasts]);
  },
  scores(element) {
    const scores = pageData("scores");
    const bars = {
      type: "bar",
      name: "Mean error",
      x: scores.map((score) => leadName(score.lead_hours)),
      y: scores.map((score) => score.mean_error_mw),
      yhoverformat: ",.1f",
      marker: { color: LEAD_COLOURS.map(colour) },
    };
    draw(element, [bars], { xaxis: { type: "category" }, showlegend: false });
  },
};

function drawAll() {
  for (const element of document.querySelectorAll("[data-chart]")) CHARTS[element.dataset.chart](element);
}

drawAll();
document.addEventListener("theme:changed", drawAll);
