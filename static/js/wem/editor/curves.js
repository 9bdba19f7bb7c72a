// The selected range's curve beside the one in force, and the day's totals beside their limits.
import { colour, draw } from "../../charts.js";
import { byId } from "../../dom.js";
import { amount, filledRows, quantityOf, totalOf } from "./offers.js";
import { NUMBERS, numbersIn, startOf } from "./times.js";
import { limitIn } from "./totals.js";

const TOKENS = ["accent", "warn"];
const MARGIN = { l: 56, r: 14, t: 30, b: 48 };

/** Supply climbs from the cheapest pair, and demand falls from the dearest. */
function corners(table, offer) {
  const pairs = filledRows(table, offer).map((row) => ({ price: amount(row.price), size: quantityOf(table, row) }));
  const sound = pairs.filter(({ price }) => Number.isFinite(price));
  const line = { x: [], y: [], mode: "lines" };
  for (const { price, size } of sound.sort((one, other) => (one.price - other.price) * (table.falls ? -1 : 1))) {
    const reached = line.x.at(-1) ?? 0;
    line.x.push(reached, reached + size);
    line.y.push(price, price);
  }
  return line;
}

function drawCurve(draft, limits) {
  const { range, kind } = draft;
  const isChanged = !range.locked && numbersIn(range).some(draft.isChanged);
  const traces = kind.tables.flatMap((table, index) => {
    const color = colour(TOKENS[index]);
    const typed = { ...corners(table, range.offer), name: table.title, line: { color, width: 2.5 } };
    const held = {
      ...corners(table, draft.base[range.first - 1]),
      name: `${table.title} in force`,
      line: { color, width: 1, dash: "dash" },
    };
    return isChanged ? [typed, held] : [typed];
  });
  const shapes = kind.tables.map((table, index) => {
    const most = limitIn(range, limits[table.name]);
    const line = { color: colour(TOKENS[index]), width: 1, dash: "dot" };
    return { type: "line", yref: "paper", y0: 0, y1: 1, x0: most, x1: most, line, visible: most > 0 };
  });
  draw(byId("curve"), traces, {
    xaxis: {
      type: "linear",
      title: { text: `Cumulative ${kind.unit}` },
      rangemode: "tozero",
      hoverformat: ",.3~f",
      fixedrange: true,
    },
    yaxis: { tickprefix: "$", rangemode: "tozero" },
    hovermode: "closest",
    margin: MARGIN,
    shapes,
  });
}

function drawDay(draft, limits) {
  const x = NUMBERS.map(startOf);
  const shown = draft.ranges.flatMap((range) => numbersIn(range).map(() => range));
  const opacity = shown.map(({ first, last }) => (first <= draft.selected && draft.selected <= last ? 0.9 : 0.35));
  const traces = draft.kind.tables.flatMap((table, index) => {
    const [color, limit] = [colour(TOKENS[index]), limits[table.name]];
    const y = shown.map(({ offer }) => totalOf(table, offer));
    const line = { color, width: 1, dash: "dot", shape: "hvh" };
    return [
      { type: "bar", name: table.title, x, y, marker: { color, opacity } },
      { mode: "lines", name: limit.label, x, y: limit.values.map(Number), line, showlegend: false },
    ];
  });
  const xaxis = { type: "category", dtick: 8, tickangle: 0, fixedrange: true };
  draw(byId("day-chart"), traces, { xaxis, yaxis: { rangemode: "tozero" }, margin: { ...MARGIN, b: 24 } });
}

export function drawCharts(draft, { limits }) {
  if (byId("curve")) drawCurve(draft, limits);
  drawDay(draft, limits);
}
