// Draws a meter's day: energy each way, what it was before its last revision, and where it is estimated.
import { colour, draw } from "./charts.js";
import { byId, pageData } from "./dom.js";
import { INTERVAL_MS, label, marketTime } from "./format.js";

const FLOWS = [
  ["consumed_kwh", "Consumed", "accent"],
  ["sent_out_kwh", "Sent out", "good"],
];
const UNREAD = ["estimated", "forward_estimate", "substituted"];
const ABSENT = ["no_data", "not_settled"];

function trace(rows, field, name, line) {
  return {
    name,
    x: rows.map((row) => marketTime(row.interval_end)),
    y: rows.map((row) => (ABSENT.includes(row.quality) ? null : row[field])),
    text: rows.map((row) => label(row.quality)),
    hovertemplate: "%{y:,.3f} kWh, %{text}",
    mode: "lines",
    line: { width: 1.5, shape: "vh", ...line },
  };
}

/** A band behind each run of intervals that the meter did not read. */
function bands(rows) {
  const runs = [];
  rows.forEach((row, index) => {
    if (!UNREAD.includes(row.quality)) return;
    if (!UNREAD.includes(rows[index - 1]?.quality)) runs.push({ x0: marketTime(Date.parse(row.interval_end) - INTERVAL_MS) });
    runs.at(-1).x1 = marketTime(row.interval_end);
  });
  const band = { type: "rect", yref: "paper", y0: 0, y1: 1, layer: "below", line: { width: 0 }, opacity: 0.15 };
  const look = { fillcolor: colour("warn"), name: "Estimated or substituted" };
  return runs.map((run, index) => ({ ...band, ...look, ...run, showlegend: index === 0 }));
}

function drawChart() {
  const { now, before } = pageData("meter-intervals");
  const traces = FLOWS.flatMap(([field, name, token]) => {
    const changed = before.some((row, index) => row[field] !== now[index][field]);
    const earlier = changed ? [trace(before, field, `${name}, before`, { color: colour("muted"), dash: "dot" })] : [];
    const isIdle = !changed && now.every((row) => row[field] === 0);
    return [...earlier, { ...trace(now, field, name, { color: colour(token) }), visible: isIdle ? "legendonly" : true }];
  });
  const range = [Date.parse(now[0].interval_end) - INTERVAL_MS, now.at(-1).interval_end].map(marketTime);
  draw(byId("energy-chart"), traces, { shapes: bands(now), xaxis: { range }, yaxis: { rangemode: "tozero" } });
}

drawChart();
document.addEventListener("theme:changed", drawChart);
