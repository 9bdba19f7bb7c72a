// Draws the charts that the server describes (apps/bulletin/history/views/presenting.py).
import { colour, draw, onPriceScale, priceAxis } from "./charts.js";
import { byId, pageData } from "./dom.js";
import { dollars, number } from "./format.js";

const MOST_POINTS_MARKED = 31;
const DATE_LENGTH = "2025-01-02".length;

const isPrice = (chart) => chart.unit.startsWith("$/");
const faint = (token) => colour(token).replace("rgb(", "rgba(").replace(")", ", 0.18)");

function written(value, unit) {
  if (value == null) return "";
  if (unit.startsWith("$")) return dollars(value, unit === "$" ? 0 : 2);
  return number(value, unit === "t/MWh" ? 3 : 0);
}

/** Output is stacked above zero, and consumption below. */
function areas(trace, token) {
  const area = { ...trace, mode: "none", fillcolor: colour(token), legendgroup: trace.name };
  const sides = [
    { ...area, stackgroup: "output", y: trace.y.map((mw) => Math.max(mw, 0)) },
    { ...area, stackgroup: "consumption", y: trace.y.map((mw) => Math.min(mw, 0)) },
  ].filter((side) => side.y.some(Boolean));
  return sides.map((side, index) => (index ? { ...side, showlegend: false, hoverinfo: "skip", hovertemplate: "" } : side));
}

function traces(chart, { name, token, style, values }, index) {
  const trace = {
    name,
    x: chart.times,
    y: isPrice(chart) ? values.map(onPriceScale) : values,
    text: values.map((value) => written(value, chart.unit)),
    hovertemplate: "%{text}",
  };
  const line = { color: colour(token), width: 1.5 };
  if (style === "area") return areas(trace, token);
  if (style === "bar") return { ...trace, type: "bar", textposition: "none", marker: { color: colour(token) } };
  if (style === "limit") return { ...trace, mode: "lines", line: { ...line, width: 1, dash: "dot" } };
  if (style === "spread") {
    const fill = chart.series[index - 1]?.style === "spread" ? "tonexty" : "none";
    return { ...trace, mode: "lines", line: { width: 0 }, fill, fillcolor: faint(token), showlegend: false };
  }
  return { ...trace, mode: values.length > MOST_POINTS_MARKED ? "lines" : "lines+markers", line };
}

function timeAxis({ times }) {
  if (!/^\d{4}-/.test(times[0])) return { type: "category" };
  if (times[0].length > DATE_LENGTH) return {};
  const ticks = times.length < 8 ? { tickvals: times, tickformat: "%-d %b" } : {};
  return times.length === 1 ? { type: "category" } : { hoverformat: "%a %-d %b %Y", ...ticks };
}

async function drawAll() {
  if (!byId("charts")) return;
  const charts = pageData("charts");
  for (const element of document.querySelectorAll("[data-chart]")) {
    const chart = charts.find(({ title }) => title === element.dataset.chart);
    if (!chart) continue;
    const drawn = chart.series.flatMap((each, index) => traces(chart, each, index));
    const yaxis = isPrice(chart) ? priceAxis(drawn) : { rangemode: "tozero" };
    await draw(element, drawn, { xaxis: timeAxis(chart), yaxis, barmode: "stack" });
  }
}

drawAll();
document.addEventListener("live:refreshed", drawAll);
document.addEventListener("theme:changed", drawAll);
