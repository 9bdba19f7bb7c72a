// The 48 half-hours of a trading day, which starts at 08:00 WEM time. They are numbered from 1.

export const INTERVALS = 48;
const HALF_HOURS_BEFORE_DAY = 16;

export const numbersIn = ({ first, last }) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
export const NUMBERS = numbersIn({ first: 1, last: INTERVALS });

export function startOf(number) {
  const halves = (number - 1 + HALF_HOURS_BEFORE_DAY) % INTERVALS;
  return `${String(Math.floor(halves / 2)).padStart(2, "0")}:${halves % 2 ? "30" : "00"}`;
}

export const endOf = (number) => startOf(number + 1);
export const spanOf = ({ first, last }) => `${startOf(first)} to ${endOf(last)}`;

/** The interval that starts at "14:30", "2:30 PM" or "2025-01-30 14:30:00", or null. */
export function startingAt(text) {
  const [, hour, minute, half] = text.match(/(?:^|[ T])(\d{1,2}):(00|30)(?::00)? *(?:([ap])\.?m\.?)?$/i) ?? [];
  if (!hour || hour > (half ? 12 : 24)) return null;
  const hours = half ? (hour % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hour);
  return ((hours * 2 + minute / 30 - HALF_HOURS_BEFORE_DAY + INTERVALS) % INTERVALS) + 1;
}

export function endingAt(text) {
  const next = startingAt(text);
  return next && (next - 1 || INTERVALS);
}
