// The mandatory restriction schedule against the capacity accepted.
import { colour, draw } from "./charts.js";

const { times, schedule, accepted } = JSON.parse(document.getElementById("schedule-data").textContent);

function steps(name, mw, line, style = {}) {
  return { name, x: times, y: [...mw, mw.at(-1)], mode: "lines", line: { shape: "hv", ...line }, ...style };
}

draw(
  document.getElementById("schedule-chart"),
  [
    steps("Accepted", accepted, { color: colour("accent"), width: 1 }, { fill: "tozeroy" }),
    steps("Schedule", schedule, { color: colour("text"), dash: "dot" }),
  ],
  { yaxis: { rangemode: "tozero", ticksuffix: " MW" } },
);
