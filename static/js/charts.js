// Plotly charts in the colours of the stylesheet.
import { html } from "./dom.js";
import { dollars, label, marketTime } from "./format.js";

export const FUELS = [
  "brown_coal",
  "black_coal",
  "bioenergy",
  "gas",
  "liquid",
  "hydro",
  "battery",
  "wind",
  "solar",
  "pump",
  "other",
];
const ROUND_PRICES = [1, 2, 5, 10, 20, 30, 50, 75, 100, 150, 200, 300, 500, 1000, 2000, 5000, 10000, 20000];
const MOST_PRICE_TICKS = 9;
const LONE_POINT_MARGIN_MS = 30 * 60 * 1000;
const NARROW_CHART_PX = 420;
const PRICE_KNEE = 100;

/** The colour that a design token has in the present theme. */
export function colour(token) {
  const probe = document.body.appendChild(html("span", { style: `color: var(--${token}, var(--muted))` }));
  const value = getComputedStyle(probe).color;
  probe.remove();
  return value;
}

let plotlyLoaded;

/** Plotly is large. A page that names it in a `meta` shows its numbers first, and fetches it for the first chart. */
function loadPlotly() {
  plotlyLoaded ??= new Promise((load, error) => {
    document.head.append(html("script", { src: document.querySelector("meta[name=plotly]").content, load, error }));
  });
  return plotlyLoaded;
}

export function draw(element, traces, options = {}) {
  if (!window.Plotly) return loadPlotly().then(() => draw(element, traces, options));
  const { xaxis = {}, yaxis = {}, ...rest } = options;
  const axis = {
    gridcolor: colour("line"),
    zerolinecolor: colour("muted"),
    linecolor: colour("line"),
    automargin: true,
  };
  const layout = {
    margin: { l: 56, r: 14, t: 4, b: 24 },
    paper_bgcolor: "transparent",
    plot_bgcolor: "transparent",
    font: { family: getComputedStyle(document.body).fontFamily, size: 11, color: colour("muted") },
    hovermode: "x unified",
    hoverlabel: { bgcolor: colour("panel"), bordercolor: colour("line"), font: { color: colour("text") } },
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
    uirevision: true,
    xaxis: { ...axis, type: "date", showgrid: false, hoverformat: "%a %-d %b %H:%M", ...xaxis },
    yaxis: { ...axis, fixedrange: true, tickformat: ",", ...yaxis },
    ...rest,
  };
  if (layout.xaxis.type === "date" && element.clientWidth < NARROW_CHART_PX) {
    layout.xaxis = { nticks: 4, tickangle: 0, ...layout.xaxis }; // more would be drawn aslant
  }
  const instants = new Set(traces.flatMap((trace) => trace.x ?? []));
  if (layout.xaxis.type === "date" && instants.size === 1 && !xaxis.range) {
    const lone = Date.parse(`${[...instants][0].replace(" ", "T")}Z`); // Plotly would span a millisecond around it
    layout.xaxis.range = [lone - LONE_POINT_MARGIN_MS, lone + LONE_POINT_MARGIN_MS].map((ms) =>
      new Date(ms).toISOString().slice(0, 16),
    );
  }
  return Plotly.react(element, traces, layout, { displayModeBar: false, responsive: true });
}

/** Near-linear up to about $100 and logarithmic beyond, so that one spike does not flatten the rest. */
export const onPriceScale = (price) => (price == null ? null : Math.asinh(price / PRICE_KNEE));

/** Round prices spread along the scale, for traces whose `y` is already on it. */
export function priceAxis(traces) {
  const levels = traces.flatMap((trace) => trace.y).filter((level) => level != null);
  const leastGap = (Math.max(0, ...levels) - Math.min(0, ...levels)) / MOST_PRICE_TICKS;
  const positive = ROUND_PRICES.reduce(
    (kept, price) => (onPriceScale(price) - onPriceScale(kept.at(-1)) >= leastGap ? [...kept, price] : kept),
    [0],
  );
  const ticks = [...positive, ...positive.slice(1).map((price) => -price)];
  return { tickvals: ticks.map(onPriceScale), ticktext: ticks.map((price) => dollars(price, 0)), rangemode: "tozero" };
}

export function priceTrace(name, token, times, prices, style = {}) {
  return {
    name,
    x: times.map(marketTime),
    y: prices.map(onPriceScale),
    text: prices.map((price) => (price == null ? "" : dollars(price))),
    hovertemplate: "%{text}",
    mode: "lines",
    line: { color: colour(token), width: 1.5, shape: "vh", ...style },
  };
}

/** Stacked areas from rows of `{interval_end, fuel_mw}`: output above zero, consumption below. */
export function fuelTraces(rows) {
  const x = rows.map((row) => marketTime(row.interval_end));
  return FUELS.flatMap((fuel) => {
    const mw = rows.map((row) => row.fuel_mw[fuel] ?? 0);
    const area = {
      x,
      name: label(fuel),
      legendgroup: fuel,
      mode: "none",
      fillcolor: colour(`fuel-${fuel}`),
      yhoverformat: ",.0f",
    };
    const sides = [
      { ...area, stackgroup: "output", y: mw.map((value) => Math.max(value, 0)) },
      { ...area, stackgroup: "consumption", y: mw.map((value) => Math.min(value, 0)) },
    ];
    return sides.filter((side) => side.y.some(Boolean)).map((side, index) => ({ ...side, showlegend: index === 0 }));
  });
}
