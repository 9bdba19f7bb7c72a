// A day's ranges of periods. Each function gives a new list that covers the whole day, and leaves the old one alone.

export const PERIODS = 288;
export const BANDS = 10;

const sizeOf = (range) => range.last - range.first + 1;

export const totalMw = (range) => range.band_mw.reduce((sum, mw) => sum + (Number(mw) || 0), 0);

/** The range that holds each period; period 1 is at index 0. */
export const byPeriod = (ranges) => ranges.flatMap((range) => Array(sizeOf(range)).fill(range));

/** Ranges from the values of each period. */
export const fromPeriods = (periods) =>
  merged(periods.map((values, index) => ({ ...values, first: index + 1, last: index + 1 })));

/** Makes `period` the first of a range. */
export function splitAt(ranges, period) {
  return ranges.flatMap((range) => {
    if (period <= range.first || period > range.last) return [range];
    return [
      { ...range, last: period - 1 },
      { ...range, first: period },
    ];
  });
}

/** Replaces each range in periods `first` to `last` with what `change` makes of it. */
export function changePeriods(ranges, first, last, change) {
  const split = splitAt(splitAt(ranges, first), last + 1);
  return split.map((range) => (range.first >= first && range.last <= last ? change(range) : range));
}

/** Ends a range at `last`. Made longer, it takes over the periods that follow; made shorter, it splits. */
export function endAt(ranges, index, last) {
  const split = splitAt(ranges, last + 1);
  return [...split.slice(0, index), { ...split[index], last }, ...split.filter((range) => range.first > last)];
}

/** The ranges of `earlier` before `period`, and those of `later` from it on. */
export function spliced(earlier, later, period) {
  const before = splitAt(earlier, period).filter((range) => range.last < period);
  return [...before, ...splitAt(later, period).filter((range) => range.first >= period)];
}

function content({ first, last, ...values }) {
  const given = Object.keys(values).filter((field) => values[field] != null);
  return JSON.stringify(values, given.sort());
}

/** Joins neighbours that say the same. */
export function merged(ranges) {
  const contents = ranges.map(content);
  const joined = [];
  ranges.forEach((range, index) => {
    if (contents[index] === contents[index - 1]) joined.at(-1).last = range.last;
    else joined.push({ ...range });
  });
  return joined;
}

export const allInBand = (range, band) => ({ ...range, band_mw: Array(BANDS).fill(0).with(band, totalMw(range)) });

export const withAvailability = (range, mw) => ({ ...range, max_avail_mw: mw });
