// Each region's semi-scheduled forecast against its targets, across a past day.
import { colour, draw } from "./charts.js";
import { byId, pageData } from "./dom.js";
import { marketTime } from "./format.js";

function drawTotals() {
  const totals = pageData("totals");
  const traces = [...new Set(totals.map((total) => total.region))].flatMap((region) => {
    const own = totals.filter((total) => total.region === region);
    const shared = { x: own.map((total) => marketTime(total.interval_end)), mode: "lines", legendgroup: region, yhoverformat: ",.0f" };
    const line = { color: colour(`region-${region}`), width: 1.5 };
    return [
      { ...shared, name: region, y: own.map((total) => total.target_mw), line },
      { ...shared, name: `${region} forecast`, y: own.map((total) => total.forecast_mw), line: { ...line, dash: "dot" }, showlegend: false },
    ];
  });
  draw(byId("semi-scheduled"), traces, { yaxis: { ticksuffix: " MW", rangemode: "tozero" } });
}

if (byId("totals")) {
  drawTotals();
  document.addEventListener("theme:changed", drawTotals);
}
