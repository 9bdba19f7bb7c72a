// Draws a region's 30-minute price and demand beside their forecasts.
import { colour, draw, priceAxis, priceTrace } from "./charts.js";
import { byId, pageData } from "./dom.js";
import { marketTime } from "./format.js";

function drawCharts() {
  if (!byId("price-chart")) return;
  const rows = pageData("comparisons").toReversed();
  const column = (name) => rows.map((row) => (row[name] == null ? null : Number(row[name])));
  const times = rows.map((row) => row.interval_end_at);
  const series = [
    { name: "Actual", suffix: "", token: `region-${byId("price-chart").dataset.region}`, style: { width: 2 } },
    { name: "4 hours before", suffix: "_4h", token: "text", style: { width: 1 } },
    { name: "12 hours before", suffix: "_12h", token: "muted", style: { width: 1, dash: "dot" } },
  ];
  const prices = series.map((each) => priceTrace(each.name, each.token, times, column(`price${each.suffix}`), each.style));
  draw(byId("price-chart"), prices, { yaxis: priceAxis(prices) });
  const demands = series.map(({ name, suffix, token, style }) => ({
    name,
    x: times.map(marketTime),
    y: column(`demand${suffix}_mw`),
    mode: "lines",
    yhoverformat: ",.0f",
    line: { color: colour(token), ...style },
  }));
  draw(byId("demand-chart"), demands);
}

drawCharts();
document.addEventListener("live:refreshed", drawCharts);
document.addEventListener("theme:changed", drawCharts);
