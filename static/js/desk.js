// The desk's chart of targets.
import { draw, fuelTraces } from "./charts.js";
import { byId, pageData } from "./dom.js";

const drawTargets = () => draw(byId("target-chart"), fuelTraces(pageData("recent-targets")));

drawTargets();
document.addEventListener("live:refreshed", drawTargets);
document.addEventListener("theme:changed", drawTargets);
