// The bid as a stack of bands through the day, against price. MW in merit are solid, and the rest are pale.
import { colour, draw, priceAxis, priceTrace } from "../charts.js";
import { marketNow } from "../clock.js";
import { dollars, marketTime } from "../format.js";
import { meritMw } from "./prices.js";
import { PERIODS, byPeriod, fromPeriods } from "./ranges.js";

const PALE = 0.25;

const pale = (rgb) => rgb.replace("rgb(", "rgba(").replace(")", `, ${PALE})`);

/** A step line needs a last point, at the end of the day. */
const toDayEnd = (values) => [...values, values.at(-1)];

function bandTraces(bid, periods, merit, x) {
  const traces = bid.prices.map((price, band) => {
    const fill = colour(`band-${band + 1}`);
    const mw = periods.map((range) => Number(range.band_mw[band]) || 0);
    const solidMw = mw.map((all, index) => merit[index]?.[band] ?? all);
    const area = { x, stackgroup: "bands", showlegend: false, mode: "none", line: { shape: "hv" } };
    const hover = { customdata: toDayEnd(mw), hovertemplate: "%{customdata:,} MW" };
    const solid = { ...area, ...hover, name: dollars(Number(price) || 0), y: toDayEnd(solidMw), fillcolor: fill };
    const y = toDayEnd(mw.map((all, index) => all - solidMw[index]));
    const rest = { ...area, y, fillcolor: pale(fill), hoverinfo: "skip" };
    return mw.some(Boolean) ? [solid, rest] : [];
  });
  const buys = bid.service === "ENERGY" && bid.direction === "LOAD";
  return (buys ? traces.toReversed() : traces).flat();
}

function priceTraces(prices, day) {
  const times = Array.from({ length: PERIODS + 1 }, (_, period) => day.end(period));
  const earlier = marketNow() < day.startsAt ? "Last 24 hours' price" : "Previous day's price";
  const kinds = [
    ["Actual price", prices.actual, "solid"],
    ["Pre-dispatch forecast", prices.forecast, "dash"],
    [`${earlier} (not a forecast)`, prices.earlier, "dot"],
  ];
  return kinds
    .filter(([, values]) => values?.some((price) => price != null))
    .flatMap(([name, values, dash]) => {
      const held = toDayEnd(values).map((price, index) => price ?? values[index - 1] ?? null);
      const line = (token, style) => ({
        ...priceTrace(name, token, times, held, { shape: "hv", ...style }),
        yaxis: "y2",
      });
      const halo = { ...line("panel", { width: 4 }), showlegend: false, hoverinfo: "skip", hovertemplate: null };
      return [halo, line("text", { dash })];
    });
}

const band = (from, until) => ({ x0: marketTime(from), x1: marketTime(until), yref: "paper", y0: 0, y1: 1 });

/** Veils the periods that have no price, where merit cannot be told. */
function veils(day, priceAt) {
  const spans = fromPeriods(Array.from({ length: PERIODS }, (_, index) => ({ isPriced: priceAt(index) != null })));
  const veil = { type: "rect", fillcolor: colour("panel"), opacity: 0.5, line: { width: 0 } };
  const label = { text: "No price yet", textposition: "top center", font: { color: colour("text") } };
  return spans
    .filter(({ isPriced }) => !isPriced)
    .map(({ first, last }) => ({ ...band(day.start(first), day.end(last)), ...veil, label }));
}

function marks(day, selected) {
  const chosen = band(day.start(selected.first), day.end(selected.last));
  return [
    { ...band(marketNow(), marketNow()), type: "line", line: { color: colour("muted"), width: 1 } },
    { ...chosen, type: "rect", y1: 0.015, fillcolor: colour("accent"), line: { width: 0 } },
  ];
}

/** `prices` are as `pricesFor` gives them; `selected` is the range to underline. */
export function drawBid(element, { bid, day, state }, prices, selected) {
  const periods = byPeriod(bid.ranges);
  const priceAt = (index) => prices.actual?.[index] ?? prices.forecast?.[index] ?? prices.earlier?.[index];
  const merit = periods.map((range, index) => meritMw(bid, range, priceAt(index), state.unit));
  const x = toDayEnd(periods).map((_, index) => marketTime(day.end(index)));
  const available = {
    x,
    y: toDayEnd(periods.map((range) => Number(range.max_avail_mw) || 0)),
    name: "Available",
    mode: "lines",
    line: { shape: "hv", color: colour("accent"), width: 2 },
  };
  const inMerit = {
    x,
    y: toDayEnd(merit.map((bands) => bands?.reduce((sum, mw) => sum + mw) ?? null)),
    name: "In merit",
    mode: "none",
    showlegend: false,
  };
  const lines = priceTraces(prices, day);
  draw(element, [...bandTraces(bid, periods, merit, x), available, inMerit, ...lines], {
    shapes: [...veils(day, priceAt), ...marks(day, selected)],
    xaxis: { range: [x[0], x.at(-1)], tickformat: "%H:%M" },
    yaxis: { rangemode: "tozero", ticksuffix: " MW" },
    yaxis2: { ...priceAxis(lines), overlaying: "y", side: "right", showgrid: false, zeroline: false, automargin: true },
  });
}
