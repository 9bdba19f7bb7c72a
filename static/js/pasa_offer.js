// Draws a unit's medium-term offer, and what the form would make of it.
import { colour, draw } from "./charts.js";
import { byId, pageData } from "./dom.js";

const HOURS_PER_WEEK = 168;
const offer = pageData("offer");
const chart = byId("offer-chart");
const form = byId("range");

function steps(name, y, token, style = {}) {
  const line = { color: colour(token), width: 1.5, shape: "hv", ...style };
  return { name, x: offer.dates, y, mode: "lines", line, yhoverformat: ",.0f" };
}

function typedMw() {
  const { first_date: first, last_date: last, availability_mw: mw } = form?.elements ?? {};
  if (!mw?.value) return [];
  return offer.dates.map((day) => (day >= first.value && day <= last.value ? Number(mw.value) : null));
}

function drawOffer() {
  const averageMw = offer.limits_mwh.map((mwh) => (mwh == null ? null : mwh / HOURS_PER_WEEK));
  const traces = [
    { ...steps("Availability", offer.availability_mw, `fuel-${offer.fuel}`), fill: "tozeroy" },
    steps("Energy limit, as average MW", averageMw, "warn", { dash: "dot" }),
    steps("Not yet submitted", typedMw(), "accent", { width: 4 }),
  ];
  const shown = traces.filter((trace) => trace.y.some((value) => value != null));
  return draw(chart, shown, {
    xaxis: { hoverformat: "%a %-d %b %Y" },
    yaxis: { rangemode: "tozero" },
    dragmode: form ? "select" : "zoom",
    selectdirection: "h",
  });
}

function chooseDays(selection) {
  if (!selection?.range) return;
  const [first, last] = selection.range.x.map((time) => time.slice(0, 10)).sort();
  form.elements.first_date.value = first < offer.dates[0] ? offer.dates[0] : first;
  form.elements.last_date.value = last;
  form.elements.availability_mw.focus();
}

await drawOffer();
if (form) {
  chart.on("plotly_selected", chooseDays);
  form.addEventListener("input", drawOffer);
}
document.addEventListener("theme:changed", drawOffer);
