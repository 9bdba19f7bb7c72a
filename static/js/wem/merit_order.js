// A merit order as a step chart of price against cumulative MW.
import { colour, draw, onPriceScale, priceAxis } from "../charts.js";
import { dollars, number } from "../format.js";

const TOKENS = ["accent", "muted", "warn"];

function stepTrace({ name, rungs, token, dash }, index, scale) {
  const corners = [];
  let reached = 0;
  for (const rung of rungs) {
    const [price, mw] = [Number(rung.price), Number(rung.mw)];
    const text = `${rung.facility ? `${rung.facility}: ` : ""}${number(mw, 1)} MW at ${dollars(price)}`;
    corners.push({ x: reached, y: scale(price), text }, { x: reached + mw, y: scale(price), text });
    reached += mw;
  }
  return {
    name,
    x: corners.map((corner) => corner.x),
    y: corners.map((corner) => corner.y),
    text: corners.map((corner) => corner.text),
    hovertemplate: "%{text}",
    mode: "lines",
    line: { color: colour(token ?? TOKENS[index % TOKENS.length]), width: 2, dash },
  };
}

function crossingTrace({ quantity, price, label }, scale) {
  return {
    name: label,
    x: [Number(quantity)],
    y: [scale(Number(price))],
    hovertemplate: `${number(Number(quantity), 1)} MW, ${dollars(Number(price))}`,
    mode: "markers",
    marker: { color: colour("good"), size: 10 },
  };
}

function paint(element) {
  const { curves, quantity = null, price = null, label = "Price", linear = false } = element.meritOrder;
  const scale = linear ? (value) => value : onPriceScale;
  const traces = curves.map((curve, index) => stepTrace(curve, index, scale));
  if (quantity !== null && price !== null) traces.push(crossingTrace({ quantity, price, label }, scale));
  const upright = { type: "line", yref: "paper", y0: 0, y1: 1, x0: Number(quantity), x1: Number(quantity) };
  return draw(element, traces, {
    xaxis: { type: "linear", title: { text: "Cumulative MW" }, tickformat: ",", rangemode: "tozero" },
    yaxis: linear ? { tickprefix: "$", rangemode: "tozero" } : priceAxis(traces),
    shapes: quantity === null ? [] : [{ ...upright, line: { color: colour("good"), width: 1, dash: "dot" } }],
    hovermode: "closest",
    margin: { l: 56, r: 14, t: 30, b: 40 },
  });
}

/**
 * Draws `{curves: [{name, rungs: [{price, mw, facility?}], token?, dash?}], quantity?, price?, label?, linear?}`.
 * Rungs come cheapest first, and numbers may be text. `linear` suits prices of a narrow range.
 * The chart follows the theme, and may be drawn again with new data.
 */
export function drawMeritOrder(element, chart) {
  if (!element.meritOrder) document.addEventListener("theme:changed", () => element.isConnected && paint(element));
  element.meritOrder = chart;
  return paint(element);
}

// A page needs no script of its own: `data-merit-order` on an element names the `json_script` that holds its chart.
for (const element of document.querySelectorAll("[data-merit-order]")) {
  drawMeritOrder(element, JSON.parse(document.getElementById(element.dataset.meritOrder).textContent));
}
