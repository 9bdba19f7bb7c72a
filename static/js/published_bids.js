// A past day's bid stack, with spot prices above it, and the offer curve of the interval chosen.
import { colour, draw, onPriceScale, priceAxis, priceTrace } from "./charts.js";
import { byId, html, pageData } from "./dom.js";
import { INTERVAL_MS, dollars, label, marketTime, number, whyAddress } from "./format.js";

const SPREAD_BANDS = [1, 7, 4, 10, 2, 8, 5, 9, 3, 6];
const SCRUB_REST_MS = 120;

/** Plotly reads tags in names, and a unit's name is text. */
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

function legend(id, entries) {
  const keys = entries.map(([name, token]) =>
    html("span", {}, token && html("span", { class: "swatch", style: `--colour: var(--${token}, var(--muted))` }), name),
  );
  byId(id).replaceChildren(...keys);
}

function start(stack) {
  const slider = byId("period");
  const ends = Array.from({ length: 288 }, (_, row) => Date.parse(stack.first_interval) + row * INTERVAL_MS);
  const times = ends.map(marketTime);
  const nameOf = (layer) => (stack.by === "fuel" ? label(layer.name) : layer.name);
  let steps = [];
  let scrubbing;

  function tokenOf(layer, index) {
    if (layer.band) return `band-${layer.band}`;
    if (stack.by === "fuel" || stack.by === "region") return `${stack.by}-${layer.name}`;
    return index < SPREAD_BANDS.length ? `band-${SPREAD_BANDS[index]}` : ["fuel-battery", "fuel-other"][index % 2];
  }

  function marker() {
    const x = times[slider.value];
    return [{ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: { color: colour("text"), width: 1, dash: "dot" } }];
  }

  function drawStack() {
    const keys = stack.layers.map((layer, index) => [nameOf(layer), tokenOf(layer, index)]);
    const traces = stack.layers.map((layer, index) => ({
      x: times,
      y: layer.mw,
      name: plain(keys[index][0]),
      stackgroup: "mw",
      line: { width: 0, shape: "vh", color: colour(keys[index][1]) },
      fillcolor: colour(keys[index][1]),
      hovertemplate: "%{y:,.0f} MW",
    }));
    if (stack.dispatched_mw) {
      const line = { color: colour("text"), width: 2 };
      traces.push({ x: times, y: stack.dispatched_mw, name: "Dispatched", mode: "lines", line, hovertemplate: "%{y:,.0f} MW" });
      keys.push(["Dispatched", "text"]);
    }
    const prices = stack.spot.map(({ region, prices }) => {
      keys.push([`${region} price`, `region-${region}`]);
      return { ...priceTrace(plain(`${region} price`), `region-${region}`, ends, prices), yaxis: "y2" };
    });
    const rebids = stack.rebid_times.map(marketTime).filter((time) => time >= times[0]);
    if (rebids.length) {
      const style = { symbol: "triangle-up", size: 11, color: colour("panel"), line: { color: colour("text"), width: 1.5 } };
      traces.push({ x: rebids, y: rebids.map(() => 0), mode: "markers", marker: style, cliponaxis: false, hoverinfo: "skip" });
      keys.push(["△ Rebid", null]);
    }
    legend("stack-legend", keys);
    const scale = priceAxis(prices);
    const everyOther = (_, index) => index % 2 === 0;
    const ticks = { tickvals: scale.tickvals.filter(everyOther), ticktext: scale.ticktext.filter(everyOther) };
    return draw(byId("stack"), [...traces, ...prices], {
      showlegend: false,
      hoversubplots: "axis",
      shapes: marker(),
      xaxis: { range: [times[0], times.at(-1)], fixedrange: true },
      yaxis: { domain: [0, 0.72], ticksuffix: " MW", rangemode: "nonnegative" },
      yaxis2: { ...scale, ...ticks, domain: [0.77, 1], fixedrange: true, gridcolor: colour("line"), zerolinecolor: colour("muted") },
    });
  }

  function drawCurve() {
    const fuels = [...new Set(steps.map((step) => step.fuel))];
    const bars = fuels.map((fuel) => {
      const own = steps.filter((step) => step.fuel === fuel);
      return {
        type: "bar",
        x: own.map((step) => step.cumulative_mw - step.mw / 2),
        width: own.map((step) => step.mw),
        y: own.map((step) => onPriceScale(step.price)),
        hovertext: own.map((step) => `${plain(step.unit)} band ${step.band}: ${number(step.mw)} MW at ${dollars(step.price)}`),
        hoverinfo: "text",
        marker: { color: colour(`fuel-${fuel}`), line: { width: 0 } },
      };
    });
    const outline = {
      x: [0, ...steps.map((step) => step.cumulative_mw)],
      y: [steps[0], ...steps].map((step) => onPriceScale(step?.price)),
      mode: "lines",
      line: { shape: "vh", width: 1, color: colour("text") },
      hoverinfo: "skip",
    };
    const spot = stack.spot.filter(({ prices }) => prices[slider.value] != null);
    const levels = spot.map(({ region, prices }) => ({
      x: [0, outline.x.at(-1)],
      y: Array(2).fill(onPriceScale(prices[slider.value])),
      mode: "lines",
      line: { width: 1.5, dash: "dash", color: colour(`region-${region}`) },
      hoverinfo: "skip",
    }));
    legend("curve-legend", [
      ...fuels.map((fuel) => [label(fuel), `fuel-${fuel}`]),
      ...spot.map(({ region, prices }) => [`${region} ${dollars(prices[slider.value])}`, `region-${region}`]),
    ]);
    const traces = [...bars, outline, ...levels];
    const xaxis = { type: "linear", tickformat: ",", ticksuffix: " MW", hoverformat: ",.0f" };
    draw(byId("curve"), traces, { showlegend: false, barmode: "overlay", hovermode: "closest", xaxis, yaxis: priceAxis(traces) });
  }

  async function loadCurve() {
    const row = slider.value;
    const address = `${slider.dataset.source}&${new URLSearchParams({ at: times[row] })}`;
    const response = await fetch(address).catch(() => null);
    const found = response?.ok ? await response.json() : null;
    if (row !== slider.value) return;
    steps = found ?? [];
    const total = `${number(steps.at(-1)?.cumulative_mw ?? 0)} MW in ${number(steps.length)} bands`;
    byId("curve-note").textContent = found ? total : "The curve could not be loaded.";
    byId("curve-time").textContent = times[row];
    byId("curve-csv").href = `${address}&format=csv`;
    byId("curve-why").href = whyAddress(ends[row], stack.spot[0].region, stack.service);
    byId("curve-why").hidden = stack.spot[0].prices[row] == null;
    drawCurve();
  }

  function choose(row) {
    slider.value = row;
    Plotly.relayout(byId("stack"), { shapes: marker() });
    clearTimeout(scrubbing);
    scrubbing = setTimeout(() => {
      const address = new URL(location);
      address.searchParams.set("day", stack.day);
      address.searchParams.set("at", times[slider.value]);
      history.replaceState(null, "", address);
      loadCurve();
    }, SCRUB_REST_MS);
  }

  function dearestRow() {
    const highest = times.map((_, row) => Math.max(...stack.spot.map(({ prices }) => prices[row] ?? -Infinity)));
    return highest.indexOf(Math.max(...highest));
  }

  const asked = times.indexOf(new URLSearchParams(location.search).get("at")?.replace("T", " "));
  slider.value = asked >= 0 ? asked : dearestRow();
  slider.addEventListener("input", () => choose(slider.value));
  drawStack().then((chart) => chart.on("plotly_click", ({ points }) => choose(points[0].pointIndex)));
  loadCurve();
  document.addEventListener("theme:changed", () => {
    drawStack();
    drawCurve();
  });
}

if (byId("stack-data")) start(pageData("stack-data"));
