// The WEM dashboard's charts. Their data is in a live part of the page, so they are drawn again when it is refreshed.
import { colour, draw, onPriceScale, priceAxis } from "../charts.js";
import { byId, pageData } from "../dom.js";
import { dollars, number } from "../format.js";
import { drawMeritOrder } from "./merit_order.js";

const MEGAWATTS = { write: (mw) => `${number(mw)} MW`, scale: (mw) => mw, shape: "linear" };
const ENERGY_PRICES = { write: dollars, scale: onPriceScale, shape: "hv" };
const LFAS_PRICES = { ...ENERGY_PRICES, scale: (price) => price };

const CHARTS = {
  "price-chart": {
    unit: ENERGY_PRICES,
    axis: priceAxis,
    lines: [
      { key: "price", name: "Balancing", token: "accent", width: 2 },
      { key: "forecast_price", name: "Forecast", token: "accent", dash: "dot" },
      { key: "stem_price", name: "STEM", token: "warn" },
    ],
  },
  "load-chart": {
    unit: MEGAWATTS,
    axis: () => ({ rangemode: "tozero" }),
    lines: [
      { key: "generation_mw", name: "Generation", token: "accent", width: 2 },
      { key: "forecast_mw", name: "Forecast load", token: "accent", dash: "dot" },
      { key: "non_scheduled_mw", name: "Non-scheduled", token: "fuel-wind", width: 2 },
      { key: "forecast_non_scheduled_mw", name: "Its forecast", token: "fuel-wind", dash: "dot" },
    ],
  },
  "lfas-chart": {
    unit: LFAS_PRICES,
    axis: () => ({ rangemode: "tozero", tickprefix: "$" }),
    lines: [
      { key: "lfas_up_price", name: "Upwards", token: "good" },
      { key: "lfas_down_price", name: "Downwards", token: "warn" },
    ],
  },
};

function trace(series, { write, scale, shape }, { key, name, token, width = 1.5, dash }) {
  const values = series.map((row) => row[key] ?? null);
  const isLone = values.filter((value) => value !== null).length === 1; // a line would not show it
  return {
    name,
    x: series.map((row) => row.start),
    y: values.map(scale),
    text: values.map((value) => (value === null ? "" : write(value))),
    hovertemplate: "%{text}",
    mode: isLone ? "markers" : "lines",
    line: { color: colour(token), width, shape, dash },
  };
}

function drawCharts() {
  const { series, now, order } = pageData("charts");
  const present = { type: "line", x0: now, x1: now, yref: "paper", y0: 0, y1: 1 };
  const shapes = [{ ...present, line: { color: colour("muted"), width: 1 } }];
  const xaxis = { range: [series[0].start, series.at(-1).start] };
  for (const [id, { unit, axis, lines }] of Object.entries(CHARTS)) {
    const hasData = series.some((row) => lines.some(({ key }) => key in row));
    if (!show(id, hasData)) continue;
    const traces = lines.map((line) => trace(series, unit, line));
    draw(byId(id), traces, { xaxis, yaxis: axis(traces), shapes });
  }
  if (show("order-chart", order)) drawMeritOrder(byId("order-chart"), order);
}

/** Shows a chart, or else the words that stand in for it. */
function show(id, hasData) {
  byId(id).hidden = !hasData;
  byId(`${id}-empty`).hidden = Boolean(hasData);
  return hasData;
}

document.addEventListener("live:refreshed", drawCharts);
document.addEventListener("theme:changed", drawCharts);
drawCharts();
