// A constraint's limit and left-hand side, with its marginal value beneath.
import { colour, draw } from "./charts.js";
import { byId, pageData } from "./dom.js";
import { INTERVAL_MS, marketTime } from "./format.js";

const DAY_MS = 288 * INTERVAL_MS;

/** Adds an empty point wherever the constraint stopped applying, so that no line crosses the gap. */
function withGaps(points, stepMs) {
  return points.flatMap((point, index) => {
    const next = points[index + 1];
    const following = Date.parse(point.interval_end) + stepMs;
    return next && Date.parse(next.interval_end) > following ? [point, { interval_end: following }] : [point];
  });
}

function start({ points, daily }) {
  const rows = withGaps(points, daily ? DAY_MS : INTERVAL_MS);
  const x = rows.map((row) => marketTime(row.interval_end));
  const trace = (name, field, token, style = {}) => ({
    name,
    x,
    y: rows.map((row) => row[field] ?? null),
    mode: rows.length < 40 ? "lines+markers" : "lines",
    line: { color: colour(token), width: 1.5, shape: "vh", ...style },
    yhoverformat: ",.2f",
  });
  const drawHistory = () =>
    draw(
      byId("history"),
      [
        { ...trace("Left-hand side", "lhs", "accent"), yaxis: "y2" },
        { ...trace("Limit", "rhs", "bad", { dash: "dot" }), yaxis: "y2" },
        { ...trace("Marginal value", "marginal_value", "warn"), fill: "tozeroy" },
      ],
      {
        hoversubplots: "axis",
        yaxis: { domain: [0, 0.34], tickprefix: "$", rangemode: "tozero" },
        yaxis2: { domain: [0.4, 1], fixedrange: true, automargin: true, tickformat: ",", ticksuffix: " MW", gridcolor: colour("line"), zerolinecolor: colour("muted") },
      },
    );
  const open = (time) => location.assign(daily ? `?${new URLSearchParams({ at: time })}` : `/explore/${time.replace(/\D/g, "")}/`);
  drawHistory().then((chart) => chart.on("plotly_click", (event) => open(x[event.points[0].pointIndex])));
  document.addEventListener("theme:changed", drawHistory);
}

if (byId("history-data")) start(pageData("history-data"));
