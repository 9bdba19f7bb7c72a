// How pages write numbers and times. The template filters in apps/core/templatetags do the same.

const MARKET_OFFSET_MS = 10 * 3600 * 1000;
const HIGH_PRICE = 300;
export const INTERVAL_MS = 5 * 60 * 1000;

export function number(value, places = 0) {
  const digits = { minimumFractionDigits: places, maximumFractionDigits: places, signDisplay: "negative" };
  return value.toLocaleString("en-AU", digits).replace("-", "−");
}

export const dollars = (value, places = 2) => number(value, places).replace(/^−?/, (sign) => `${sign}$`);

export function priceClass(price) {
  if (price < 0) return "negative";
  return price >= HIGH_PRICE ? "spike" : "";
}

export const label = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");

const shifted = (instant) => new Date(new Date(instant).getTime() + MARKET_OFFSET_MS);

/** "2025-01-02 10:05" in market time, wherever the browser is. */
export const marketTime = (instant) => shifted(instant).toISOString().slice(0, 16).replace("T", " ");

/** The address that explains a price. */
export function whyAddress(intervalEnd, region, service = "ENERGY") {
  return `/explore/${marketTime(intervalEnd).replace(/\D/g, "")}/?${new URLSearchParams({ region, service })}`;
}

export const timeOfDay = (instant) => marketTime(instant).slice(11);

/** "Thu 2 Jan" */
export function marketDay(instant) {
  const parts = { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" };
  return shifted(instant).toLocaleDateString("en-AU", parts).replace(",", "");
}

export const clockFace = (instant) => `${marketDay(instant)} ${shifted(instant).toISOString().slice(11, 19)}`;
