// Charts of outstandings against limits: a participant's history and forecast, and the back-test.
import { colour, draw } from "./charts.js";
import { byId, pageData } from "./dom.js";
import { marketTime } from "./format.js";

const HOUR_MS = 3600 * 1000;
const MONEY_AXIS = { tickformat: "", tickprefix: "$", exponentformat: "B", hoverformat: ",.0f" };
const FEW_POINTS = 15;

const column = (rows, field) => rows.map((row) => Number(row[field]));
const line = (name, x, y, token, style = {}) => ({
  name,
  x,
  y,
  mode: x.length === 1 ? "markers" : "lines",
  line: { color: colour(token), width: 1.5, ...style },
});
const faint = (token) => colour(token).replace("rgb(", "rgba(").replace(")", ", 0.15)");
const area = (token) => ({ fill: "tozeroy", fillcolor: faint(token) });
const marks = (name, x, y, token, symbol) => ({
  name,
  x,
  y,
  mode: "markers",
  marker: { color: colour(token), size: 8, symbol },
});

function drawHistory({ history, now, forecast }) {
  const past = [...history.map((row) => ({ ...row, at: row.taken_at })), now];
  const ahead = [now, ...forecast];
  const whole = [...past, ...forecast];
  const times = (rows) => rows.map((row) => marketTime(row.at));
  const owed = line("Outstandings", times(past), column(past, "outstandings"), "accent", { width: 2.5 });
  const traces = [
    { ...owed, ...area("accent"), mode: past.length < FEW_POINTS ? "lines+markers" : "lines" },
    line("Forecast", times(ahead), column(ahead, "outstandings"), "accent", { dash: "dot", width: 2 }),
    line("Trading limit", times(whole), column(whole, "trading_limit"), "bad", { shape: "hv" }),
    line("Typical accrual", times(past), column(past, "typical_accrual"), "muted", { dash: "dash" }),
  ];
  draw(byId("history-chart"), traces, { yaxis: { ...MONEY_AXIS, rangemode: "tozero" } });
}

/** Headroom above, and below it the rate at which it is used up, so that dear hours stand out. */
function drawForecast({ now, forecast }) {
  const rows = [now, ...forecast];
  const x = rows.map((row) => marketTime(row.at));
  const hours = forecast.map((row, index) => (Date.parse(row.at) - Date.parse(rows[index].at)) / HOUR_MS);
  const hourly = forecast.map((row, index) => row.accrued / Math.max(hours[index], 1 / 12));
  const token = forecast.some((row) => row.headroom < 0) ? "bad" : "good";
  const paid = forecast.filter((row) => Number(row.payment));
  const paidAt = paid.map((row) => marketTime(row.at));
  const accruing = line("Accruing, an hour", x, [hourly[0], ...hourly], "warn", { shape: "vh" });
  const traces = [
    line("Headroom", x, column(rows, "headroom"), token, { width: 2.5 }),
    { ...accruing, ...area("warn"), yaxis: "y2" },
    marks("Payment due", paidAt, column(paid, "headroom"), "accent", "diamond"),
  ];
  const lower = { ...MONEY_AXIS, domain: [0, 0.28], gridcolor: colour("line"), fixedrange: true, nticks: 4 };
  draw(byId("forecast-chart"), traces, {
    xaxis: { anchor: "y2" },
    yaxis: { ...MONEY_AXIS, domain: [0.36, 1] },
    yaxis2: { ...lower, zerolinecolor: colour("muted") },
  });
}

function drawBackTest(days) {
  const x = days.map((row) => row.day);
  const exceeded = days.filter((row) => row.is_exceedance);
  const exceededOn = exceeded.map((row) => row.day);
  const traces = [
    { ...line("Outstandings", x, column(days, "outstandings"), "accent"), ...area("accent") },
    line("After the reaction period", x, column(days, "after_reaction"), "accent", { dash: "dot" }),
    line("Outstandings limit", x, column(days, "outstandings_limit"), "warn", { shape: "hv" }),
    line("Maximum credit limit", x, column(days, "credit_limit"), "bad", { shape: "hv" }),
    marks("Exceeded", exceededOn, column(exceeded, "after_reaction"), "bad", "x"),
  ];
  draw(byId("back-test-chart"), traces, { xaxis: { hoverformat: "%a %-d %b %Y" }, yaxis: MONEY_AXIS });
}

function drawCharts() {
  if (byId("history-chart")) drawHistory(pageData("exposure"));
  if (byId("forecast-chart")) drawForecast(pageData("exposure"));
  if (byId("back-test-chart")) drawBackTest(pageData("tested-days"));
}

drawCharts();
document.addEventListener("theme:changed", drawCharts);
document.addEventListener("live:refreshed", drawCharts);
