// Draws a day's STEM clearing prices over its quantities.
import { colour, draw } from "../charts.js";
import { byId, pageData } from "../dom.js";

function drawDay() {
  const rows = pageData("stem-data");
  const x = rows.map((row) => row.interval_start.slice(0, 16).replace("T", " ")); // it is written in WEM time
  const cleared = { name: "Cleared, MWh", x, y: rows.map((row) => row.cleared_mwh), type: "bar" };
  const price = { name: "Price, $/MWh", x, y: rows.map((row) => (row.cleared_mwh ? row.price : null)), yaxis: "y2" };
  const traces = [
    { ...cleared, marker: { color: colour("muted"), opacity: 0.35 } },
    { ...price, mode: "lines+markers", marker: { size: 4 }, line: { color: colour("accent"), shape: "hvh" } },
  ];
  draw(byId("stem-chart"), traces, {
    yaxis: { side: "right", showgrid: false, ticksuffix: " MWh", hoverformat: ",.3f" },
    yaxis2: {
      overlaying: "y",
      tickmode: "auto",
      tickprefix: "$",
      hoverformat: ",.2f",
      rangemode: "tozero",
      gridcolor: colour("line"),
    },
  });
}

drawDay();
document.addEventListener("theme:changed", drawDay);
