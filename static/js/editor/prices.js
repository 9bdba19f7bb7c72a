// The prices that a bid is drawn against, and which of its bands they put in merit.
import { get } from "./market.js";
import { marketTime } from "../format.js";
import { PERIODS } from "./ranges.js";

const PERIODS_PER_HALF_HOUR = 6;

async function rows(url, query) {
  return url ? ((await get(url, query))?.results ?? []) : [];
}

/**
 * Three lists of a price or null for each period: `actual`, then `forecast` where pre-dispatch gives one, then
 * `earlier`, the latest actual price at that time of day. A period is in at most one.
 */
export async function pricesFor({ state, day, bid }) {
  const field = bid.service === "ENERGY" ? "price" : bid.service.toLowerCase();
  const region = state.unit.region;
  const [dispatched, halfHours] = await Promise.all([
    rows(state.urls.prices, { region, until: marketTime(day.end(PERIODS)), page_size: PERIODS }),
    rows(state.urls.predispatch, { region }),
  ]);
  const [actual, forecast, earlier] = [0, 1, 2].map(() => Array(PERIODS).fill(null));
  for (const row of dispatched) {
    const index = day.periodEnding(row.interval_end) - 1;
    if (index >= 0) actual[index] = Number(row[field]);
    else earlier[((index % PERIODS) + PERIODS) % PERIODS] ??= Number(row[field]);
  }
  for (const row of halfHours.filter((each) => each[field] != null)) {
    const last = day.periodEnding(row.interval_end);
    if (last > 0) forecast.fill(Number(row[field]), Math.max(last - PERIODS_PER_HALF_HOUR, 0), last);
  }
  return {
    actual,
    forecast: forecast.map((price, index) => (actual[index] == null ? price : null)),
    earlier: earlier.map((price, index) => ((actual[index] ?? forecast[index]) == null ? price : null)),
  };
}

/**
 * The available MW of each band that a regional price would call on: a guide that ignores ramps and constraints.
 * A load buys in its dearest bands first. Null without a price, and for a link, which earns a difference of prices.
 */
export function meritMw(bid, range, regionalPrice, unit) {
  if (regionalPrice == null || unit.kind === "LINK") return null;
  const isEnergy = bid.service === "ENERGY";
  const buys = isEnergy && bid.direction === "LOAD";
  const localPrice = regionalPrice * (isEnergy ? unit.loss_factor : 1);
  const bands = [...range.band_mw.keys()];
  const inMerit = bands.map(() => 0);
  let roomMw = Number(range.max_avail_mw) || 0;
  for (const band of buys ? bands.toReversed() : bands) {
    if (buys ? bid.prices[band] < localPrice : bid.prices[band] > localPrice) continue;
    inMerit[band] = Math.min(Number(range.band_mw[band]) || 0, roomMw);
    roomMw -= inMerit[band];
  }
  return inMerit;
}
