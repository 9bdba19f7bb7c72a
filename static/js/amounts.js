// Draws settled amounts or energy by interval, each series stacked on the last.
import { colour, draw } from "./charts.js";
import { byId, pageData } from "./dom.js";

const TOKENS = ["accent", "warn", "good", "fuel-battery", "fuel-gas", "fuel-hydro", "muted", "bad", "fuel-brown_coal"];
const chart = byId("amounts-chart");

function drawAmounts() {
  const traces = Object.entries(pageData("amounts")).map(([name, points], index) => ({
    name,
    type: "bar",
    x: Object.keys(points),
    y: Object.values(points),
    marker: { color: colour(TOKENS[index % TOKENS.length]) },
    yhoverformat: chart.dataset.format,
  }));
  draw(chart, traces, { barmode: "relative", bargap: 0 });
}

if (chart) {
  drawAmounts();
  document.addEventListener("theme:changed", drawAmounts);
}
