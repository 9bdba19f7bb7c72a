// Rows to and from a spreadsheet: a block of cells for one table, or a day under headings.
import { heading } from "./kinds.js";
import { amount, blankRow, filledRows, isBlank, isEmpty, offerFrom, plain } from "./offers.js";
import { INTERVALS, endOf, endingAt, numbersIn, startOf, startingAt } from "./times.js";

const MOST_CHARACTERS = 200_000;
const MOST_ROWS = 100;
const FROM = { name: "from", title: "From", aliases: ["start", "time", "intervalstart"] };
const UNTIL = { name: "until", title: "Until", aliases: ["to", "end"] };
const INTERVAL = { name: "interval", title: "Interval", aliases: ["intervalnumber", "number"] };
const SIDE = { name: "side", title: "Side", aliases: ["curve", "direction", "type"] };

/** Text that cannot be placed. The message is for the trader. */
export class Unreadable extends Error {}

const simplified = (text) => text.toLowerCase().replace(/\(.*\)|\$.*|[^a-z0-9]/g, "");

function named(text, parts) {
  const spellings = [simplified(text), simplified(text).replace(/mwh?$/, "")];
  const knownAs = ({ name, title, aliases = [] }) => [name, title, ...aliases].map(simplified);
  return parts.find((part) => knownAs(part).some((name) => spellings.includes(name)));
}

/** The lines that hold something, each with its `line` number and `cells`. */
export function linesOf(text, separator = "\t") {
  if (text.length > MOST_CHARACTERS) throw new Unreadable("That is too much. Paste one day of one submission.");
  const cell = new RegExp(`(?:^|${separator})(?: *"([^"]*)" *|([^${separator}]*))`, "g");
  const cellsIn = (line) => [...` ${line}`.matchAll(cell)].map(([, quoted, bare]) => (quoted ?? bare).trim());
  const decimal = (text) => (separator === ";" ? text.replace(/^(-?\d+),(\d+)$/, "$1.$2") : text);
  const lines = text.split(/\r\n?|\n/).map((line, index) => ({ line: index + 1, cells: cellsIn(line).map(decimal) }));
  return lines.filter(({ cells }) => cells.some(Boolean));
}

function valueIn(part, text, line) {
  if (part.members)
    return text
      .split(/[ ,]+/)
      .filter(Boolean)
      .map((code) => code.toUpperCase());
  if (!text) return part.initial ?? "";
  if (!part.choices && Number.isFinite(amount(text))) return plain(text);
  const chosen = part.choices?.find((names) => names.some((name) => simplified(name) === simplified(text)));
  if (chosen?.[0]) return chosen[0];
  const wanted = part.choices
    ? `one of ${part.choices
        .map(([value]) => value)
        .filter(Boolean)
        .join(", ")}`
    : "a number";
  throw new Unreadable(`Line ${line}, ${part.title.toLowerCase()}: “${text.slice(0, 40)}” is not ${wanted}.`);
}

function checkLength(rows) {
  if (rows.length > MOST_ROWS) throw new Unreadable(`That is more than ${MOST_ROWS} rows for one range.`);
  return rows;
}

/** A table's rows with a block of cells laid over them, from a row and column on. */
export function withBlock(table, rows, lines, top, left) {
  const pasted = [...rows];
  lines.forEach(({ line, cells }, down) => {
    const columns = table.columns.slice(left, left + cells.length);
    if (cells.slice(columns.length).some(Boolean))
      throw new Unreadable(`Line ${line} has more than the ${columns.length} columns that fit. Add headings.`);
    const values = columns.map((column, across) => [column.name, valueIn(column, cells[across], line)]);
    pasted[top + down] = { ...(rows[top + down] ?? blankRow(table)), ...Object.fromEntries(values) };
  });
  return checkLength(pasted);
}

/** A quantity for half an hour in MW is twice that in MWh, so a heading in the other unit is refused. */
function checkUnit(kind, title) {
  const unit = title.match(/\bMWh?\b/i)?.[0] ?? kind.unit;
  if (unit.length !== kind.unit.length) throw new Unreadable(`“${title}” is in ${unit}. Give ${kind.unit}.`);
}

/** The lines under the headings, each with its `texts` by name. Null if no separator finds headings. */
export function sheetIn(kind, text) {
  for (const separator of ["\t", ";", ","]) {
    const sheet = underHeadings(kind, linesOf(text, separator));
    if (sheet) return sheet;
  }
  return null;
}

function underHeadings(kind, lines) {
  const parts = [FROM, UNTIL, INTERVAL, SIDE, ...kind.tables[0].columns, ...kind.fields];
  const top = lines.findIndex(({ cells }) => cells.filter((cell) => named(cell, parts)).length > 1);
  if (top < 0) return null;
  const names = lines[top].cells.map((cell) => named(cell, parts)?.name);
  const twice = names.findIndex((name, index) => name && names.indexOf(name) < index);
  if (twice >= 0) throw new Unreadable(`“${lines[top].cells[twice]}” repeats a column. Give each pair a row.`);
  const missing = kind.tables[0].columns.find(({ name, initial }) => !initial && !names.includes(name));
  if (missing) throw new Unreadable(`There is no column headed ${missing.title}.`);
  if (top === lines.length - 1) throw new Unreadable("Those are headings with no rows under them.");
  checkUnit(kind, lines[top].cells[names.indexOf(kind.tables[0].columns[1].name)]);
  const long = lines.slice(top).find(({ cells }) => cells.slice(names.length).some(Boolean));
  if (long) throw new Unreadable(`Line ${long.line} has more cells than there are headings.`);
  const textsOf = (cells) => Object.fromEntries(names.map((name, index) => [name, cells[index] ?? ""]));
  const rows = lines.slice(top + 1).map(({ line, cells }) => ({ line, texts: textsOf(cells) }));
  return { rows, ignored: lines[top].cells.filter((cell, index) => cell && !names[index]) };
}

/** A row with no times continues the range above it. */
function spanIn({ from = "", until = "", interval = "" }, line, above) {
  if (!from && !until && !interval) return above;
  const first = from ? startingAt(from) : /^\d+$/.test(interval) ? Number(interval) : startingAt(interval);
  const last = until ? endingAt(until) : first;
  if (first >= 1 && last >= first && last <= INTERVALS) return { first, last };
  const given = [from || interval, until].filter(Boolean).join(" until ").slice(0, 60);
  throw new Unreadable(`Line ${line}: “${given}” is not a span of half-hours within a day from 08:00 to 08:00.`);
}

function tableIn(kind, side, line, usual) {
  const table = side ? named(side, kind.tables) : usual;
  if (table) return table;
  throw new Unreadable(`Line ${line} needs a Side: ${kind.tables.map(({ title }) => title).join(" or ")}.`);
}

function addRow(kind, range, { line, texts }, usualTable) {
  for (const field of kind.fields)
    if (texts[field.name]) range.given[field.name] = valueIn(field, texts[field.name], line);
  const cells = kind.tables[0].columns.map((column) => [column.name, valueIn(column, texts[column.name] ?? "", line)]);
  const row = Object.fromEntries(cells);
  if (isBlank(kind.tables[0], row)) return;
  const { name } = tableIn(kind, texts.side, line, kind.tables.length === 1 ? kind.tables[0] : usualTable);
  range.given[name] = checkLength([...(range.given[name] ?? []), row]);
}

/** A range starts with no rows, and keeps the fields that have no column. */
function startingOffer(kind, present, texts) {
  const kept = kind.fields.filter(({ name }) => !(name in texts)).map(({ name }) => [name, present[name]]);
  return { ...offerFrom(kind), ...Object.fromEntries(kept) };
}

/** An offer for each interval that the rows name. Rows with no times change only their part of the selected range. */
export function dayFrom({ kind, day, range: selected }, rows, usualTable) {
  const owners = Array(INTERVALS).fill(null);
  let span = selected;
  for (const row of rows) {
    span = spanIn(row.texts, row.line, span);
    let range = owners[span.first - 1];
    if (range?.first !== span.first || range.last !== span.last) {
      if (numbersIn(span).some((number) => owners[number - 1]))
        throw new Unreadable(`Line ${row.line} overlaps an earlier range. Rows of one range have the same times.`);
      const kept = span.offer ?? startingOffer(kind, day[span.first - 1], row.texts);
      range = { first: span.first, last: span.last, kept, given: {} };
      owners.fill(range, span.first - 1, span.last);
    }
    addRow(kind, range, row, usualTable);
  }
  const offers = new Map(); // like neighbours become one range
  return owners.map((range) => {
    if (!range) return null;
    const offer = { ...range.kept, ...range.given };
    const text = JSON.stringify(offer);
    return offers.get(text) ?? offers.set(text, offer).get(text);
  });
}

/** The day with its headings, in a form that can be pasted back. */
export function dayAsText(kind, ranges) {
  const [sided, columns] = [kind.tables.length > 1, kind.tables[0].columns];
  const lines = [[FROM, UNTIL, ...(sided ? [SIDE] : []), ...columns, ...kind.fields].map(heading)];
  for (const { first, last, offer } of ranges.filter((range) => !isEmpty(kind, range.offer))) {
    const rows = kind.tables.flatMap((table) => filledRows(table, offer).map((row) => ({ ...row, side: table.title })));
    const fields = kind.fields.map(({ name }) => [offer[name]].flat().join(" "));
    for (const row of rows.length ? rows : [{}])
      lines.push([
        startOf(first),
        endOf(last),
        ...(sided ? [row.side] : []),
        ...columns.map(({ name }) => row[name]),
        ...fields,
      ]);
  }
  return lines.map((cells) => cells.join("\t")).join("\n");
}
