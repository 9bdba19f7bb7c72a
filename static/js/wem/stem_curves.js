// Draws an interval's aggregate STEM curves, and where they meet.
import { colour, draw, onPriceScale, priceAxis } from "../charts.js";
import { byId, pageData } from "../dom.js";
import { dollars } from "../format.js";

function through(points) {
  return {
    x: points.map((point) => point.mwh),
    y: points.map((point) => onPriceScale(point.price)),
    text: points.map((point) => dollars(point.price)),
    hovertemplate: "%{x:,.3f} MWh at %{text}",
  };
}

function curve(steps, side, name, token) {
  const corners = steps
    .filter((step) => step.side === side)
    .flatMap(({ price, mwh, cumulative_mwh: total }) => [
      { price, mwh: total - mwh },
      { price, mwh: total },
    ]);
  return { ...through(corners), name, mode: "lines", line: { color: colour(token) } };
}

function drawCurves() {
  const { steps, ...cleared } = pageData("stem-data");
  const traces = [
    curve(steps, "offer", "Offers", "warn"),
    curve(steps, "bid", "Bids", "accent"),
    { ...through([cleared]), name: "Cleared", mode: "markers", marker: { color: colour("good"), size: 11 } },
  ];
  const xaxis = { type: "linear", title: { text: "MWh" }, rangemode: "tozero" };
  draw(byId("stem-chart"), traces, { xaxis, yaxis: priceAxis(traces), hovermode: "closest" });
}

drawCurves();
document.addEventListener("theme:changed", drawCurves);
