// Shows only the fields that a proposal needs, and draws a reallocation's shape over a day.
import { colour, draw } from "./charts.js";
import { byId, pageData } from "./dom.js";

const INTERVAL_MS = 5 * 60 * 1000;

function showNeededFields() {
  const { basis, profile } = byId("proposal").elements;
  const isEnergy = basis.value === "energy";
  const needed = { region: isEnergy, quantity: profile.value !== "own", own_values: profile.value === "own" };
  for (const [name, isNeeded] of Object.entries(needed)) {
    byId(`field-${name}`).hidden = !isNeeded;
    byId(`id_${name}`).disabled = !isNeeded;
  }
  byId("field-quantity").querySelector("label").textContent = isEnergy ? "MW" : "Dollars a day";
}

function drawShape() {
  const { unit, rates } = pageData("shape");
  const y = [...rates, rates.at(-1)];
  const x = y.map((_, index) => new Date(index * INTERVAL_MS).toISOString().slice(0, 16));
  const line = { color: colour("accent"), width: 1.5, shape: "hv" };
  draw(byId("shape-chart"), [{ name: unit, x, y, mode: "lines", fill: "tozeroy", line }], {
    xaxis: { tickformat: "%H:%M", hoverformat: "%H:%M" },
    yaxis: { ticksuffix: ` ${unit}`, hoverformat: ",.2f", rangemode: "tozero" },
    showlegend: false,
  });
}

if (byId("proposal")) {
  showNeededFields();
  byId("proposal").addEventListener("change", showNeededFields);
  byId("proposal").addEventListener("input", () => byId("preview")?.setAttribute("hidden", "")); // its value is stale
}
if (byId("shape")) {
  drawShape();
  document.addEventListener("theme:changed", drawShape);
}
