// A unit's targets against what it reached. An interval's initial MW is the output at its start.
import { colour, draw } from "./charts.js";
import { byId, pageData } from "./dom.js";
import { INTERVAL_MS, marketTime } from "./format.js";

function drawTrack() {
  const rows = pageData("track");
  const line = (name, field, shiftMs, style) => ({
    name,
    x: rows.map((row) => marketTime(Date.parse(row.interval_end_at) + shiftMs)),
    y: rows.map((row) => row[field]),
    yhoverformat: ",.1f",
    line: style,
  });
  draw(byId("track-chart"), [
    line("Target", "target_mw", 0, { color: colour("muted"), dash: "dot" }),
    line("Output", "initial_mw", -INTERVAL_MS, { color: colour("accent") }),
  ]);
}

drawTrack();
document.addEventListener("live:refreshed", drawTrack);
document.addEventListener("theme:changed", drawTrack);
