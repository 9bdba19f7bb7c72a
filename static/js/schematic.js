// The regions as cards, joined by their interconnectors.
import { FUELS } from "./charts.js";
import { svg } from "./dom.js";
import { dollars, label, number, priceClass, whyAddress } from "./format.js";

const CARD = { width: 164, height: 88 };
const NEM_PLACES = { QLD1: [420, 50], NSW1: [420, 204], VIC1: [380, 358], SA1: [92, 330], TAS1: [380, 510] };
const LANE_GAP = 44;
const AT_LIMIT_MW = 0.5;

/** The limit in the direction of the flow. */
export const limitOf = (flow) => (flow.flow_mw >= 0 ? flow.max_mw : flow.min_mw);

export const isAtLimit = (flow) => Math.abs(limitOf(flow) - flow.flow_mw) < AT_LIMIT_MW;

/** The NEM's regions sit as on a map. Any other market's go round a circle. */
function places(regions) {
  if (regions.every((region) => region.id in NEM_PLACES)) return NEM_PLACES;
  const angle = (index) => (2 * Math.PI * index) / regions.length;
  return Object.fromEntries(
    regions.map(({ id }, index) => [id, [260 + 170 * Math.sin(angle(index)), 280 - 220 * Math.cos(angle(index))]]),
  );
}

/** Each fuel's share of the region's output, along the foot of its card. */
function fuelBar(fuelMw) {
  const producing = FUELS.filter((fuel) => fuelMw[fuel] > 0);
  const totalMw = producing.reduce((sum, fuel) => sum + fuelMw[fuel], 0);
  let x = 12;
  return producing.map((fuel) => {
    const width = ((CARD.width - 24) * fuelMw[fuel]) / totalMw;
    const share = { x, y: 76, width, height: 5, style: `fill: var(--fuel-${fuel})` };
    x += width;
    return svg("rect", share, svg("title", {}, `${label(fuel)} ${number(fuelMw[fuel])} MW`));
  });
}

function card(region, [x, y], summary) {
  const price = summary?.prices[region.id]?.ENERGY;
  const totals = summary?.regions[region.id];
  return svg(
    "a",
    {
      href: summary && whyAddress(summary.interval_end, region.id),
      transform: `translate(${x - CARD.width / 2} ${y - CARD.height / 2})`,
      "data-region": region.id,
    },
    svg("title", {}, "Why this price?"),
    svg("rect", { class: "card", ...CARD, rx: 8 }),
    svg("rect", { x: 12, y: 13, width: 9, height: 9, rx: 2, style: `fill: var(--region-${region.id}, var(--muted))` }),
    svg("text", { class: "name", x: 27, y: 22 }, region.name),
    svg("text", { class: `price ${priceClass(price)}`, x: 12, y: 52 }, price == null ? "–" : dollars(price)),
    totals && svg("text", { class: "detail", x: 12, y: 70 }, `Demand ${number(totals.demand_mw)} MW`),
    totals && fuelBar(totals.fuel_mw),
  );
}

/** `lane` moves the line sideways, so that two between the same regions lie apart. */
function line(interconnector, [fromX, fromY], [toX, toY], lane, flow) {
  const upright = Math.abs(toY - fromY) > Math.abs(toX - fromX);
  const [dx, dy] = upright ? [lane * LANE_GAP, 0] : [0, lane * LANE_GAP];
  const [midX, midY] = [(fromX + toX) / 2 + dx, (fromY + toY) / 2 + dy];
  const heading = (Math.atan2(toY - fromY, toX - fromX) * 180) / Math.PI + (flow.flow_mw < 0 ? 180 : 0);
  const mw = Math.abs(flow.flow_mw);
  const limit = Math.sign(flow.flow_mw || 1) * limitOf(flow);
  const side = lane < 0 ? -1 : 1;
  const text = upright
    ? { x: midX + side * 13, y: midY + 4, "text-anchor": side < 0 ? "end" : "start" }
    : { x: midX, y: midY + side * 18 + 4, "text-anchor": "middle" };
  return svg(
    "g",
    { class: `flow ${isAtLimit(flow) ? "at-limit" : ""}` },
    svg("title", {}, `${interconnector.name}: ${number(mw)} MW of ${number(limit)}`),
    svg("line", {
      x1: fromX + dx,
      y1: fromY + dy,
      x2: toX + dx,
      y2: toY + dy,
      "stroke-width": 1.5 + Math.min(mw / 250, 5),
    }),
    mw >= 1 && svg("path", { d: "M9 0 L-7 8 L-7 -8 Z", transform: `translate(${midX} ${midY}) rotate(${heading})` }),
    svg("text", text, `${number(mw)} MW`),
    svg("text", { ...text, class: "limit", y: text.y + (!upright && side < 0 ? -14 : 14) }, `limit ${number(limit)}`),
  );
}

export function drawSchematic(element, { regions, interconnectors }, summary) {
  const at = places(regions);
  const ends = (each) => [each.from_region, each.to_region].sort().join();
  const lines = interconnectors
    .filter((each) => summary?.flows[each.id])
    .map((each) => {
      const parallel = interconnectors.filter((other) => ends(other) === ends(each));
      const lane = parallel.indexOf(each) - (parallel.length - 1) / 2;
      return line(each, at[each.from_region], at[each.to_region], lane, summary.flows[each.id]);
    });
  element.replaceChildren(...lines, ...regions.map((region) => card(region, at[region.id], summary)));
}
