// Draws a product's bids against its offers, and where they cleared.
import { colour, draw } from "./charts.js";
import { byId, pageData } from "./dom.js";

function stairs(name, token, steps) {
  let total = 0;
  const x = steps.flatMap(([, units]) => [total, (total += units)]);
  const y = steps.flatMap(([price]) => [price, price]);
  return { name, x, y, mode: "lines", line: { color: colour(token), width: 2 } };
}

function drawStack() {
  const { bids, offers, price, sold } = pageData("curves");
  const traces = [stairs("Bids", "accent", bids), stairs("New units and offers", "warn", offers)];
  if (price !== null) {
    traces.push({ name: "Cleared", x: [sold], y: [price], mode: "markers", marker: { color: colour("good"), size: 10 } });
  }
  draw(byId("stack-chart"), traces, {
    xaxis: { type: "linear", title: { text: "Units" }, hoverformat: ",", rangemode: "tozero" },
    yaxis: { tickprefix: "$", hoverformat: ",.2f", rangemode: "tozero" },
    hovermode: "closest",
    margin: { l: 56, r: 14, t: 30, b: 40 },
  });
}

drawStack();
document.addEventListener("theme:changed", drawStack);
