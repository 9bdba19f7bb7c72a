// The FCAS trapezium of one range: how much of the service is on offer at each level of output (NER 3.8.7A).
import { colour, draw } from "../charts.js";
import { number } from "../format.js";

const POINTS = ["enablement_min_mw", "low_break_mw", "high_break_mw", "enablement_max_mw"];

function offeredMw([lowest, lowBreak, highBreak, highest], availableMw, outputMw) {
  if (outputMw < lowest || outputMw > highest) return 0;
  if (outputMw < lowBreak) return (availableMw * (outputMw - lowest)) / (lowBreak - lowest);
  if (outputMw > highBreak) return (availableMw * (highest - outputMw)) / (highest - highBreak);
  return availableMw;
}

/** `outputMw` is the unit's present output, or null. */
export function drawTrapezium(element, range, outputMw) {
  const x = POINTS.map((field) => Number(range[field]) || 0);
  const availableMw = Number(range.max_avail_mw) || 0;
  const outline = {
    x,
    y: [0, availableMw, availableMw, 0],
    text: ["Enablement minimum", "Low break", "High break", "Enablement maximum"],
    hovertemplate: "%{text}: %{x:,} MW<extra></extra>",
    mode: "lines+markers",
    fill: "tozeroy",
    showlegend: false,
    line: { color: colour("accent") },
  };
  const traces = [outline];
  if (outputMw != null) {
    const offered = offeredMw(x, availableMw, outputMw);
    const name = `Now at ${number(outputMw)} MW, where it offers ${number(offered)} MW`;
    const marker = { color: colour("warn"), size: 10, symbol: "diamond" };
    traces.push({ x: [outputMw], y: [offered], name, mode: "markers", marker, cliponaxis: false });
  }
  draw(element, traces, {
    hovermode: "closest",
    xaxis: { type: "linear", hoverformat: ",", tickformat: ",", title: { text: "Output, MW" } },
    yaxis: { rangemode: "tozero", ticksuffix: " MW" },
  });
}
