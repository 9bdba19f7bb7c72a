// Puts what was copied from a spreadsheet into the bid, as one step that can be undone.
import { typed, withValue } from "./columns.js";
import { BANDS, byPeriod, fromPeriods, merged, spliced } from "./ranges.js";
import { Unreadable, cellsOf, tableOf } from "./sheet.js";

const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

function pasteTable(grid, { prices, rows, targets, spans, ignored }) {
  const { bid, day, pricesFrozen } = grid.draft;
  spans ??= bid.ranges.slice(Math.max(grid.selection.top - 1, 0));
  if (rows.length > spans.length) throw tooManyRows(rows.length, spans.length);
  const periods = byPeriod(bid.ranges);
  const given = targets.slice(0, Math.max(...rows.map((each) => each.length)));
  rows.forEach((row, index) => {
    const put = (range, column, place) => (column ? withValue(range, column, typed(row[place] ?? "")) : range);
    for (let period = spans[index].first; period <= spans[index].last; period++)
      periods[period - 1] = given.reduce(put, periods[period - 1]);
  });
  const firstOpen = day.firstOpen();
  const ranges = rows.length ? spliced(merged(bid.ranges), fromPeriods(periods), firstOpen) : bid.ranges;
  grid.draft.change({ ranges, prices: prices && !pricesFrozen ? prices : bid.prices });
  return [
    rows.length > 0 && `Pasted ${counted(rows.length, "row")}.`,
    prices && (pricesFrozen ? "Prices are frozen, and were kept." : "Pasted the prices."),
    rows.length > 0 && spans.some(({ first }) => first < firstOpen) && "Elapsed periods were kept.",
    ignored.length > 0 && `Left out: ${ignored.join(", ")}.`,
  ];
}

const tooManyRows = (rows, room) =>
  new Unreadable(`That is ${rows} rows, and ${room} fit from the cursor. For a whole day, paste 48 or 288 rows.`);

function pasteBlock(grid, cells) {
  const { top, left } = grid.selection;
  const isSingle = cells.length === 1 && cells[0].length === 1;
  if (isSingle) return report(grid.write(grid.selected().map((place) => ({ ...place, text: cells[0][0] }))));
  const isPriceColumn = top === 0 && cells.length === BANDS && cells.every((row) => row.length === 1);
  const rows = isPriceColumn ? [cells.flat()] : cells;
  const width = Math.max(...rows.map((row) => row.length));
  const start = width === BANDS && (top === 0 || left === 0) ? grid.width - BANDS : left;
  if (rows.length > grid.height - top) throw tooManyRows(rows.length, grid.height - top);
  if (width > grid.width - start)
    throw new Unreadable(`That is ${width} columns, and ${grid.width - start} fit from the cursor.`);
  const places = (texts, down) => texts.map((text, across) => ({ row: top + down, column: start + across, text }));
  return report(grid.write(rows.flatMap(places)));
}

const report = ({ written, kept }) => [
  `Pasted ${counted(written, "cell")}.`,
  kept > 0 && `Kept ${counted(kept, "cell")}: frozen prices, elapsed periods and times are not pasted over.`,
];

/** Gives a sentence on what happened. `isOwn` text was copied from this grid, so its rows are ranges, not periods. */
export function paste(grid, text, isOwn) {
  try {
    const cells = cellsOf(text);
    const fromCursor = grid.columns.slice(Math.max(grid.selection.left - 1, 0));
    const table = isOwn ? null : tableOf(cells, grid.draft.columns, fromCursor);
    const sentences = table ? pasteTable(grid, table) : pasteBlock(grid, cells);
    return { message: sentences.filter(Boolean).join(" "), refused: false };
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    return { message: `Nothing was pasted. ${error.message}`, refused: true };
  }
}
