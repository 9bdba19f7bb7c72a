// The desk's charts of one trading day: prices, and the Net Contract Position.
import { colour, draw } from "../../charts.js";
import { byId, pageData } from "../../dom.js";
import { NUMBERS, startOf } from "./times.js";

const PRICES = [
  ["price", "Balancing", "accent", "solid"],
  ["forecast_price", "Balancing forecast", "accent", "dot"],
  ["stem_price", "STEM", "warn", "solid"],
];

function drawDesk() {
  const day = pageData("desk-chart");
  const x = NUMBERS.map(startOf);
  const series = (name) => ({ x, y: day[name].map((value) => (value == null ? null : Number(value))) });
  const halfHours = () => ({ type: "category", dtick: 8, tickangle: 0, fixedrange: true, range: [-0.5, 47.5] });
  const lines = PRICES.map(([key, name, token, dash]) => ({
    ...series(key),
    name,
    mode: "lines+markers",
    marker: { size: 3 },
    line: { color: colour(token), width: 1.5, shape: "hvh", dash },
  }));
  const yaxis = { tickprefix: "$", hoverformat: ",.2f", rangemode: "tozero" };
  draw(byId("price-chart"), lines, { xaxis: halfHours(), yaxis });
  const bars = { ...series("net_contract_mwh"), type: "bar", name: "MWh", marker: { color: colour("accent") } };
  draw(byId("position-chart"), [bars], { xaxis: halfHours(), showlegend: false });
}

drawDesk();
for (const event of ["live:refreshed", "theme:changed"]) document.addEventListener(event, drawDesk);
