// Draws each region's real price beside this market's.
import { draw, priceAxis, priceTrace } from "./charts.js";

function drawCharts() {
  const pairs = JSON.parse(document.getElementById("price-pairs")?.textContent ?? "[]");
  for (const chart of document.querySelectorAll(".chart[data-region]")) {
    const rows = pairs.filter((pair) => pair.region === chart.dataset.region);
    const column = (name) => rows.map((row) => row[name] ?? null);
    const traces = [
      priceTrace("Real", "muted", column("interval_end"), column("real_price"), { width: 1 }),
      priceTrace("Ours", `region-${chart.dataset.region}`, column("interval_end"), column("price")),
    ];
    draw(chart, traces, { yaxis: priceAxis(traces) });
  }
}

drawCharts();
document.addEventListener("live:refreshed", drawCharts);
document.addEventListener("theme:changed", drawCharts);
