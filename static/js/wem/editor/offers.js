// An offer is what one range holds, with each value as it was typed. It is never altered in place.

const GROUPED = /^-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;

/** "$1,200.50", "(40)" and "45,5" as the API takes them. What is no number is left for the market to refuse. */
export function plain(text) {
  const bare = text
    .replace(/^\s+|\s*\$\s*|\s+$/g, "")
    .replace("−", "-")
    .replace(/^\((.*)\)$/, "-$1");
  const digits = GROUPED.test(bare) ? bare.replaceAll(",", "") : bare.replace(",", ".");
  return /^-?(\d+\.?\d*|\.\d+)$/.test(digits) ? digits : text.trim();
}

/** NaN if it is not a number. */
export const amount = (text) => (text.trim() ? Number(plain(text)) : NaN);

const each = (parts, valueOf) => Object.fromEntries(parts.map((part) => [part.name, valueOf(part)]));
const asText = (value) => (value == null ? "" : String(value));

export const blankRow = (table) => each(table.columns, (column) => column.initial ?? "");
export const isBlank = (table, row) => table.columns.every(({ name, initial }) => initial || !row[name].trim());

/** From a range of the API, or from nothing. */
export function offerFrom(kind, range = {}) {
  const rowFrom = (table, row) => each(table.columns, ({ name }) => asText(row[name]));
  const valueOf = ({ name, members, initial }) => (members ? (range[name] ?? []) : asText(range[name] ?? initial));
  return {
    ...each(kind.tables, (table) => (range[table.name] ?? []).map((row) => rowFrom(table, row))),
    ...each(kind.fields, valueOf),
  };
}

export const filledRows = (table, offer) => offer[table.name].filter((row) => !isBlank(table, row));

export function isEmpty(kind, offer) {
  const isSet = ({ name, initial }) => initial == null && offer[name].length > 0;
  return !kind.fields.some(isSet) && kind.tables.every((table) => !filledRows(table, offer).length);
}

/** As the API takes it. A field left empty is left out. */
export function outgoing(kind, offer) {
  const cell = ({ name, choices }, row) => (choices ? row[name] : plain(row[name]));
  const rowsOf = (table) => filledRows(table, offer).map((row) => each(table.columns, (column) => cell(column, row)));
  const valueOf = ({ name, members, omitted }) => (members ? offer[name] : plain(offer[name]) || omitted);
  return { ...each(kind.tables, rowsOf), ...each(kind.fields, valueOf) };
}

const isNumber = (value) => typeof value === "string" && Number.isFinite(amount(value));
const numeric = (name, value) => (name !== "buyer" && isNumber(value) ? amount(value) : value);

/** Equal for offers that mean the same, however their numbers are written. */
export const signature = (kind, offer) => (isEmpty(kind, offer) ? "" : JSON.stringify(outgoing(kind, offer), numeric));

export const quantityOf = (table, row) => amount(row[table.columns.find((column) => column.isQuantity).name]) || 0;

export function totalOf(table, offer) {
  const total = offer[table.name].reduce((sum, row) => sum + quantityOf(table, row), 0);
  return Number(total.toFixed(6));
}
