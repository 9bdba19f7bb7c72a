// Text to and from a spreadsheet: tab-separated rows, read as a block of cells or as a table of periods.
import { timeOfDay } from "../format.js";
import { BAND_COLUMNS, typed, valueAt } from "./columns.js";
import { periodEndingAt, periodStartingAt, periodsBefore } from "./day.js";
import { BANDS, PERIODS } from "./ranges.js";

const MOST_CHARACTERS = 200_000;
const HALF_HOURS = 48;

/** Text that cannot be placed in the bid. The message is for the trader. */
export class Unreadable extends Error {}

const simplified = (heading) => heading.toLowerCase().replace(/\(.*\)|[^a-z0-9]/g, "");
const isNumber = (cell) => typeof typed(cell) === "number";
const coversDay = (rows) => rows.length === PERIODS || rows.length === HALF_HOURS;

/** Rows of cells. Blank rows at the end are dropped. */
export function cellsOf(text) {
  if (text.length > MOST_CHARACTERS) throw new Unreadable("That is too much to paste. Copy one day of one bid.");
  const lines = text.replace(/[\r\n]+$/, "").split(/\r\n?|\n/);
  return lines.map((line) => line.split("\t").map((cell) => cell.trim().replace(/^"(.*)"$/, "$1")));
}

function columnNamed(heading, columns) {
  const names = [simplified(heading), simplified(heading).replace(/mw$/, "")];
  const knownAs = ({ path, title, aliases, band }) => [title, ...aliases, ...(band == null ? [path] : [])];
  return columns.find((column) => knownAs(column).some((name) => names.includes(simplified(name))));
}

/** Ten prices, from a row that starts "Price" or from the row under headings such as "Price band 1". */
function labelledPrices(rows, columns) {
  const labelled = rows.find((row) => /^price/i.test(row[0]) && row.filter(isNumber).length === BANDS);
  if (labelled) return { prices: labelled.filter(isNumber).map(typed), used: [labelled] };
  const isFirstPrice = (cell) => /^(price|priceband|pb)1$/.test(simplified(cell));
  const index = rows.slice(0, -1).findIndex((row) => row.some(isFirstPrice));
  if (index < 0) return { used: [] };
  const start = rows[index].findIndex(isFirstPrice);
  const prices = rows[index + 1].slice(start, start + BANDS).map(typed);
  if (prices.length < BANDS) throw new Unreadable(`A row of prices needs ${BANDS}; this has ${prices.length}.`);
  const hasQuantities = rows[index].some((cell) => columnNamed(cell, columns));
  return { prices, used: hasQuantities ? [] : rows.slice(index, index + 2) };
}

/** Whether a column only says which period each row is: 1, 2, 3… or times, or dates. */
function isLabel(cells) {
  const counts = cells.every((cell, index) => cell === String(index + 1));
  return counts || cells.every((cell) => /\d:\d\d|^\d+[-/]\w+[-/]\d+$/.test(cell));
}

/** The periods of 48 or 288 rows. Any times beside them must be their starts or their ends. */
function spansOfDay(rows) {
  const size = PERIODS / rows.length;
  rows[0].forEach((cell, place) => {
    if (!/\d:\d\d/.test(cell) || rows.every((row) => row[place] === cell)) return;
    const offset = periodsBefore(cell) === size ? size : 0;
    const wrong = rows.findIndex((row, index) => periodsBefore(row[place] ?? "") !== (index * size + offset) % PERIODS);
    if (wrong >= 0)
      throw new Unreadable(`Row ${wrong + 1} is for ${rows[wrong][place]}. Times must run in order from 04:00.`);
  });
  return rows.map((_, index) => ({ first: index * size + 1, last: (index + 1) * size }));
}

/** The periods of rows under headings, or null if the rows do not say. */
function spansUnder(headings, rows) {
  const placeOf = (pattern) => headings.findIndex((heading) => pattern.test(simplified(heading)));
  const [from, until, period] = [/^(from|start)$/, /^(until|to|end)$/, /^period(id)?$/].map(placeOf);
  if (from >= 0 && until >= 0) return rows.map((row, index) => spanBetween(row[from], row[until], index));
  if (!coversDay(rows) && placeOf(/^(period|time|interval)/) >= 0)
    throw new Unreadable(`That is ${rows.length} periods. Paste 48 or 288, or give From and Until times.`);
  if (period >= 0 && !isLabel(rows.map((row) => row[period])))
    throw new Unreadable(`The periods must run in order from 1 to ${rows.length}.`);
  return coversDay(rows) ? spansOfDay(rows) : null;
}

function spanBetween(from = "", until = "", index) {
  const [first, last] = [periodStartingAt(from), periodEndingAt(until)];
  if (first == null || last == null || last < first)
    throw new Unreadable(`Row ${index + 1}: “${from}” until “${until}” is not a span of five-minute periods.`);
  return { first, last };
}

function withHeadings([headings, ...rows], columns) {
  if (!rows.length) throw new Unreadable("Those are headings with no rows under them.");
  const targets = headings.map((heading) => columnNamed(heading, columns));
  const isKnown = (heading) => /^(from|start|until|to|end|period|time|interval|price|pb|$)/.test(simplified(heading));
  const ignored = headings.filter((heading, place) => !targets[place] && !isKnown(heading));
  return { rows, targets, spans: spansUnder(headings, rows), ignored };
}

/** Without headings, ten columns are the bands, and any other number starts at the cursor. */
function withoutHeadings(rows, fromCursor) {
  let labels = 0;
  while (labels < rows[0].length && isLabel(rows.map((row) => row[labels] ?? ""))) labels++;
  const width = rows[0].length - labels;
  if (!width) throw new Unreadable("Those are periods with no quantities beside them.");
  if (width !== BANDS && width > fromCursor.length)
    throw new Unreadable(`That is ${width} columns, and ${fromCursor.length} fit from the cursor. Add headings.`);
  const targets = [...Array(labels), ...(width === BANDS ? BAND_COLUMNS : fromCursor)];
  return { rows, targets, spans: spansOfDay(rows), ignored: [] };
}

/**
 * Reads cells as a table: `prices`, and `rows` whose cells belong to the columns `targets` in the periods `spans`.
 * Gives null for a plain block. `fromCursor` are the columns shown from the cursor rightwards.
 */
export function tableOf(cells, columns, fromCursor) {
  const filled = cells.filter((row) => row.some(Boolean));
  const { prices, used } = labelledPrices(filled, columns);
  const rows = filled.filter((row) => !used.includes(row));
  const top = rows.findIndex((row) => row.some((cell) => columnNamed(cell, columns)));
  if (top >= 0 && (top < rows.length - 1 || !prices)) return { prices, ...withHeadings(rows.slice(top), columns) };
  const figures = rows.slice(
    Math.max(
      rows.findIndex((row) => row.some(isNumber)),
      0,
    ),
  );
  if (coversDay(figures)) return { prices, ...withoutHeadings(figures, fromCursor) };
  if (prices && figures.some((row) => row.some(isNumber)))
    throw new Unreadable("The rows beside the prices need headings, or must number 48 or 288.");
  return prices ? { prices, rows: [], targets: [], spans: [], ignored: [] } : null;
}

/** Text that a spreadsheet would take for a formula is marked as text. */
const cellText = (value) => (typeof value === "string" ? value.replace(/^[=+\-@]/, "'$&") : (value ?? ""));

export const textOf = (rows) => rows.map((row) => row.map(cellText).join("\t")).join("\n");

/** The whole bid with its headings, in a form that can be pasted back. */
export function bidAsText(bid, columns, day) {
  const times = (range) => [day.start(range.first), day.end(range.last)].map(timeOfDay);
  return textOf([
    ["From", "Until", ...columns.map(({ title }) => title)],
    ["Price", null, ...columns.map(({ band }) => bid.prices[band])],
    ...bid.ranges.map((range) => [...times(range), ...columns.map(({ path }) => valueAt(range, path))]),
  ]);
}
