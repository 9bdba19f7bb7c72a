// A participant's weekly amounts. A week that is only preliminary is paler.
import { colour, draw } from "./charts.js";
import { byId, pageData } from "./dom.js";
import { dollars } from "./format.js";

const FEWEST_SLOTS = 8;
const weeks = pageData("weekly");

function drawWeeks() {
  const bars = {
    type: "bar",
    x: weeks.map((week) => week.week),
    y: weeks.map((week) => week.amount),
    hovertext: weeks.map((week) => `${week.label}: ${dollars(week.amount)}`),
    hovertemplate: "%{hovertext}<extra></extra>",
    marker: { color: colour("accent"), opacity: weeks.map((week) => (week.kind === "preliminary" ? 0.45 : 1)) },
  };
  draw(byId("weekly-chart"), [bars], {
    showlegend: false,
    xaxis: { type: "category", range: [-0.5, Math.max(weeks.length, FEWEST_SLOTS) - 0.5] },
    yaxis: { tickformat: "$,~s" },
  });
}

drawWeeks();
document.addEventListener("theme:changed", drawWeeks);
