// The bid as a stack of bands through the day, under its availability.
import { colour, draw } from "../charts.js";
import { marketNow } from "../clock.js";
import { dollars, marketTime } from "../format.js";
import { periodEnd, periodStart } from "./day.js";
import { PERIODS } from "./ranges.js";

export function drawBid(element, bid) {
  const byPeriod = bid.ranges.flatMap((range) => Array(range.last - range.first + 1).fill(range));
  byPeriod.push(byPeriod.at(-1));
  const x = byPeriod.map((_, index) => marketTime(periodStart(index + 1)));
  const bands = bid.prices.map((price, band) => ({
    x,
    y: byPeriod.map((range) => Number(range.band_mw[band]) || 0),
    name: dollars(Number(price) || 0),
    stackgroup: "bands",
    line: { shape: "hv", width: 0 },
    fillcolor: colour(`band-${band + 1}`),
  }));
  const available = {
    x,
    y: byPeriod.map((range) => Number(range.max_avail_mw) || 0),
    name: "Available",
    line: { shape: "hv", color: colour("text"), width: 2, dash: "dot" },
  };
  const now = marketTime(marketNow());
  const nowLine = {
    type: "line",
    x0: now,
    x1: now,
    yref: "paper",
    y0: 0,
    y1: 1,
    line: { color: colour("text"), width: 1 },
  };
  const traces = [...bands.filter((band) => band.y.some(Boolean)), available];
  draw(element, traces, { shapes: [nowLine], xaxis: { range: [x[0], marketTime(periodEnd(PERIODS))] } });
}
