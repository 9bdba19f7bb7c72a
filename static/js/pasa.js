// Draws a region's reserve against its levels, and its demand against its own supply.
import { colour, draw } from "./charts.js";
import { marketTime } from "./format.js";

function drawCharts() {
  const source = document.getElementById("pasa-chart");
  if (!source) return;
  const { region, ends, dates, columns } = JSON.parse(source.textContent);
  const x = ends ? ends.map(marketTime) : dates;
  const layout = { xaxis: ends ? {} : { hoverformat: "%a %-d %b %Y" }, yaxis: { rangemode: "tozero" } };
  const line = (name, y, token, style = {}) => ({
    name,
    x,
    y,
    mode: "lines",
    line: { color: colour(token), width: 1.5, ...style },
  });
  const area = (name, y, token) => ({ name, x, y, mode: "none", stackgroup: "supply", fillcolor: colour(token) });
  const dotted = { dash: "dot", width: 1 };

  const reserve = [
    line("Reserve", columns.reserve_mw, `region-${region}`),
    line("Two largest losses", columns.two_losses_mw, "warn", dotted),
    line("Largest loss", columns.one_loss_mw, "bad", dotted),
  ];
  const supply = [
    area("Continuous", columns.continuous_mw, "line"),
    area("Energy-limited, as placed", columns.energy_limited_placed_mw, "fuel-pump"),
    line("Demand", columns.demand_poe50_mw, `region-${region}`),
    line("10% POE", columns.demand_poe10_mw, "text", dotted),
    line("90% POE", columns.demand_poe90_mw, "muted", dotted),
  ].filter((trace) => trace.y);
  draw(document.getElementById("reserve-chart"), reserve, layout);
  draw(document.getElementById("supply-chart"), supply, layout);
}

drawCharts();
document.addEventListener("theme:changed", drawCharts);
