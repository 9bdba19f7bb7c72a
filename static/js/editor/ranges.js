// A day's ranges of periods. Each function changes the list in place, and leaves the whole day covered.

export const PERIODS = 288;

/** Makes `period` the first of a range. */
export function splitAt(ranges, period) {
  const index = ranges.findIndex((range) => range.first < period && period <= range.last);
  if (index < 0) return;
  ranges.splice(index + 1, 0, { ...structuredClone(ranges[index]), first: period });
  ranges[index].last = period - 1;
}

/** Applies `change` to periods `first` to `last`. */
export function changePeriods(ranges, first, last, change) {
  splitAt(ranges, first);
  splitAt(ranges, last + 1);
  ranges.filter((range) => range.first >= first && range.last <= last).forEach(change);
}

/** Ends a range at `last`. Made longer, it takes over the periods that follow; made shorter, it splits. */
export function endAt(ranges, index, last) {
  const range = ranges[index];
  splitAt(ranges, last + 1);
  const absorbed = ranges.filter((other) => other.first > range.first && other.last <= last);
  ranges.splice(index + 1, absorbed.length);
  range.last = last;
}

const content = ({ first, last, ...values }) =>
  JSON.stringify(
    Object.entries(values)
      .filter(([, value]) => value != null)
      .sort(),
  );

/** Joins neighbours that say the same. */
export function merge(ranges) {
  for (let index = ranges.length - 1; index > 0; index--) {
    if (content(ranges[index]) === content(ranges[index - 1])) ranges[index - 1].last = ranges.splice(index, 1)[0].last;
  }
}

export const totalMw = (range) => range.band_mw.reduce((sum, mw) => sum + (Number(mw) || 0), 0);
