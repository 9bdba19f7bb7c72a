// A bid stack: each band as wide as its MW and as high as its price, cheapest first, with the price across it.
import { colour, draw, onPriceScale, priceAxis } from "./charts.js";
import { byId, pageData } from "./dom.js";
import { dollars, number } from "./format.js";

const { stack, price } = pageData("stack");
const SHORTEST_BAR = 0.03; // so that a band at $0 can be seen

/** Each band as a dispatched part and the rest. Loads lie to the left of zero. */
function pieces() {
  const laidOut = [];
  const edge = { supply: 0, load: 0 };
  const isLoad = (block) => block.direction === "LOAD";
  for (const block of [...stack.filter((each) => !isLoad(each)), ...stack.filter(isLoad).reverse()]) {
    const [side, sign] = isLoad(block) ? ["load", -1] : ["supply", 1];
    for (const [mw, dispatched] of [
      [block.dispatched_mw, true],
      [block.mw - block.dispatched_mw, false],
    ]) {
      if (mw > 0) laidOut.push({ block, mw, dispatched, middle: sign * (edge[side] + mw / 2) });
      edge[side] += mw;
    }
  }
  return laidOut;
}

function bars(name, token, shown) {
  return {
    type: "bar",
    name,
    x: shown.map((piece) => piece.middle),
    y: shown.map((piece) => onPriceScale(piece.block.price) || SHORTEST_BAR),
    width: shown.map((piece) => piece.mw),
    hovertext: shown.map(
      ({ block, mw }) => `${block.duid} band ${block.band}: ${number(mw, 1)} MW at ${dollars(block.price)}`,
    ),
    hoverinfo: "text",
    marker: { color: colour(token), line: { color: colour("panel"), width: 0.5 } },
  };
}

function drawStack() {
  const all = pieces();
  const level = onPriceScale(price);
  const priceLine = {
    type: "line",
    xref: "paper",
    x0: 0,
    x1: 1,
    y0: level,
    y1: level,
    line: { color: colour("text"), width: 1, dash: "dot" },
  };
  const traces = [
    bars(
      "Dispatched",
      "accent",
      all.filter((piece) => piece.dispatched),
    ),
    bars(
      "Not dispatched",
      "fuel-other",
      all.filter((piece) => !piece.dispatched),
    ),
  ];
  const xaxis = { type: "linear", tickformat: ",", ticksuffix: " MW" };
  draw(byId("stack-chart"), traces, {
    xaxis,
    yaxis: priceAxis(traces),
    barmode: "overlay",
    hovermode: "closest",
    shapes: [priceLine],
  });
}

if (stack.length) {
  drawStack();
  document.addEventListener("theme:changed", drawStack);
}
