// Draws an interconnector's marginal loss factors against its flow, as observed and as the equation gives them.
import { colour, draw } from "./charts.js";
import { byId, pageData } from "./dom.js";

const sample = pageData("regression-sample");

function dots(name, field, token, size) {
  const x = sample.map((point) => point.flow_mw);
  const y = sample.map((point) => point[field]);
  return { name, x, y, mode: "markers", marker: { color: colour(token), size, opacity: 0.7 } };
}

function drawFit() {
  draw(byId("regression-chart"), [dots("Observed", "observed", "muted", 6), dots("Equation", "fitted", "accent", 3)], {
    xaxis: { type: "linear", tickformat: ",", ticksuffix: " MW", hoverformat: ",.0f" },
    yaxis: { tickformat: ".2f", hoverformat: ".4f" },
    hovermode: "closest",
  });
}

drawFit();
document.addEventListener("theme:changed", drawFit);
