// A trading day's periods as times.
import { marketNow } from "../clock.js";
import { INTERVAL_MS, timeOfDay } from "../format.js";
import { PERIODS } from "./ranges.js";

const MINUTES_PER_PERIOD = 5;
const DAY_STARTS_MINUTE = 4 * 60;

export class TradingDay {
  constructor(startsAt) {
    this.startsAt = Date.parse(startsAt);
  }

  end = (period) => this.startsAt + period * INTERVAL_MS;
  start = (period) => this.end(period - 1);
  periodEnding = (instant) => Math.round((Date.parse(instant) - this.startsAt) / INTERVAL_MS);

  /** The first period that a bid sent now can change: the one under way has been dispatched. */
  firstOpen = () => Math.max(1, Math.floor((marketNow() - this.startsAt) / INTERVAL_MS) + 2);

  /** "17:20–18:20" */
  span = ({ first, last }) => `${timeOfDay(this.start(first))}–${timeOfDay(this.end(last))}`;
}

/** How many periods of the day have passed at "18:30", "1830" or "6:30:00 PM"; null if that is no period's edge. */
export function periodsBefore(text) {
  const parts = text.trim().match(/(?:^|[ T])(\d{1,2}):?(\d\d)(?::00)? ?(?:([ap])m)?(?:\+10:00)?$/i);
  if (!parts) return null;
  const [hour, minute, half] = [Number(parts[1]), Number(parts[2]), parts[3]?.toLowerCase()];
  if (hour > 24 || minute > 59 || minute % MINUTES_PER_PERIOD) return null;
  const hourOfDay = half ? (hour % 12) + (half === "p" ? 12 : 0) : hour;
  return ((hourOfDay * 60 + minute - DAY_STARTS_MINUTE) / MINUTES_PER_PERIOD + PERIODS) % PERIODS;
}

export function periodStartingAt(text) {
  const before = periodsBefore(text);
  return before == null ? null : before + 1;
}

export function periodEndingAt(text) {
  const before = periodsBefore(text);
  return before === 0 ? PERIODS : before;
}
