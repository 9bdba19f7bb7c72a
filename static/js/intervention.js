// An intervention's what-if price against its physical price.
import { draw, priceAxis, priceTrace } from "./charts.js";

const chart = document.getElementById("intervention-chart");
if (chart) {
  const rows = JSON.parse(document.getElementById("intervention-prices").textContent);
  const column = (name) => rows.map((row) => row[name]);
  const times = column("interval_end");
  const traces = [
    priceTrace("What-if, without the intervention", "accent", times, column("what_if"), { width: 2 }),
    priceTrace("Physical", "text", times, column("physical"), { dash: "dot" }),
  ].map((trace) => (rows.length > 1 ? trace : { ...trace, mode: "markers" }));
  draw(chart, traces, { yaxis: priceAxis(traces) });
}
