// The grid. Row 0 holds the prices and each later row a range; column 0 is when the range ends.
// Cells are plain text and one input follows the cursor, which keeps 288 rows quick.
import { html } from "../dom.js";
import { number, timeOfDay } from "../format.js";
import { typed, valueAt, withValue } from "./columns.js";
import { BANDS, byPeriod, totalMw } from "./ranges.js";

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** Dispatches "cursor" when the cursor moves. */
export class Grid extends EventTarget {
  input = html("input", { id: "cell", autocomplete: "off", size: 1 });
  columns = [];
  showsOptional = false;
  #highlighted = [];

  constructor(table, draft) {
    super();
    this.table = table;
    this.draft = draft;
    const firstOpen = draft.bid.ranges.findIndex((range) => range.last >= draft.day.firstOpen());
    this.cursor = this.anchor = { row: Math.max(firstOpen, 0) + 1, column: 1 };
  }

  get height() {
    return this.draft.bid.ranges.length + 1;
  }

  get width() {
    return this.columns.length + 1;
  }

  /** The range under the cursor; on the prices, the first. */
  get range() {
    return this.draft.bid.ranges[clamp(this.cursor.row, 1, this.height - 1) - 1];
  }

  get selection() {
    const [top, bottom] = [this.anchor.row, this.cursor.row].sort((one, other) => one - other);
    const [left, right] = [this.anchor.column, this.cursor.column].sort((one, other) => one - other);
    return { top, bottom, left, right };
  }

  /** The places selected, row by row. */
  selected() {
    const { top, bottom, left, right } = this.selection;
    const places = [];
    for (let row = top; row <= bottom; row++)
      for (let column = left; column <= right; column++) places.push({ row, column });
    return places;
  }

  cell = ({ row, column }) => this.table.rows[row + 1]?.cells[column + 1];

  placeOf(target) {
    const cell = target.closest("td[data-cell]");
    return cell && { row: cell.parentElement.rowIndex - 1, column: cell.cellIndex - 1 };
  }

  value({ row, column }) {
    const { bid, day } = this.draft;
    if (row === 0) return bid.prices[this.columns[column - 1]?.band] ?? null;
    const range = bid.ranges[row - 1];
    return column === 0 ? timeOfDay(day.end(range.last)) : valueAt(range, this.columns[column - 1].path);
  }

  text = (place) => String(this.value(place) ?? "");

  label({ row, column }) {
    const title = this.columns[column - 1]?.title ?? "Until";
    return row === 0 ? `${title} price` : `${title}, ${this.draft.day.span(this.draft.bid.ranges[row - 1])}`;
  }

  isLocked({ row, column }) {
    const { state, bid, day, pricesFrozen } = this.draft;
    if (!state.editable) return true;
    return row === 0 ? pricesFrozen || column < this.width - BANDS : bid.ranges[row - 1].last < day.firstOpen();
  }

  /** The places that a path in the bid names, such as "prices.3" or "ranges.2.band_mw". */
  placesAt(path) {
    const [, list, index, field = ""] = path.match(/^(prices|ranges)(?:\.(\d+))?(?:\.(.+))?$/) ?? [];
    if (!list || (list === "ranges" && (index == null || index >= this.height - 1))) return [];
    const named = list === "prices" ? ["band_mw", index].filter(Boolean).join(".") : field;
    const row = list === "prices" ? 0 : Number(index) + 1;
    const isNamed = (column) => column.path === named || column.path.startsWith(`${named}.`);
    return this.columns.flatMap((column, place) => (isNamed(column) ? [{ row, column: place + 1 }] : []));
  }

  /** Puts each `text` at its place, unless that is locked or a time. Gives how many were written and kept. */
  write(cells, step = null) {
    const open = cells.filter((place) => place.column > 0 && !this.isLocked(place));
    const [prices, ranges] = [[...this.draft.bid.prices], [...this.draft.bid.ranges]];
    for (const { row, column, text } of open) {
      if (row === 0) prices[this.columns[column - 1].band] = typed(text);
      else ranges[row - 1] = withValue(ranges[row - 1], this.columns[column - 1], typed(text));
    }
    if (open.length) this.draft.change({ prices, ranges }, step);
    return { written: open.length, kept: cells.length - open.length };
  }

  /** Moves the cursor. With `extend`, the selection stretches to it. */
  moveTo({ row, column }, { extend = false, focus = true } = {}) {
    this.cursor = this.#within({ row, column });
    this.anchor = extend ? this.#within(this.anchor) : this.cursor;
    const cell = this.cell(this.cursor);
    if (this.input.parentElement !== cell) cell.append(this.input);
    this.input.value = this.text(this.cursor);
    this.input.ariaLabel = this.label(this.cursor);
    // A phone's number pad has no minus sign, which prices and trapeziums need.
    this.input.inputMode = this.cursor.row === 0 || this.draft.bid.service !== "ENERGY" ? "text" : "decimal";
    this.input.readOnly = this.isLocked(this.cursor);
    this.#highlight();
    if (focus) {
      this.input.focus({ preventScroll: true });
      this.input.select();
      cell.scrollIntoView({ block: "nearest", inline: "nearest" });
    }
    this.dispatchEvent(new Event("cursor"));
  }

  /** Brings the table up to date with the bid, touching only the cells that differ. */
  draw({ typing = false } = {}) {
    const focus = document.activeElement === this.input;
    const reshaped = this.#chooseColumns(typing);
    if (reshaped) this.table.replaceChildren(this.#head(), html("tbody"));
    const body = this.table.tBodies[0];
    while (body.rows.length > this.height - 1) body.deleteRow(-1);
    while (body.rows.length < this.height - 1) body.append(this.#emptyRow("range"));
    const base = byPeriod(this.draft.base.ranges);
    for (let row = 0; row < this.height; row++) if (!typing || row === this.cursor.row) this.#fill(row, base);
    this.showLocks();
    if (!typing) this.moveTo(this.cursor, { extend: true, focus });
  }

  /** Greys what the clock has closed. */
  showLocks() {
    for (let row = 0; row < this.height; row++) {
      const locked = this.isLocked({ row, column: this.width - 1 });
      this.table.rows[row + 1].classList.toggle("locked", locked && this.draft.state.editable);
    }
  }

  #within({ row, column }) {
    const inside = clamp(row, 0, this.height - 1);
    return { row: inside, column: clamp(column, inside === 0 ? this.width - BANDS : 0, this.width - 1) };
  }

  /** Optional columns show when asked for, or in use. Gives whether the choice changed. */
  #chooseColumns(typing) {
    if (typing) return false;
    const inUse = ({ path }) => this.draft.bid.ranges.some((range) => range[path] != null);
    const columns = this.draft.columns.filter((column) => !column.optional || this.showsOptional || inUse(column));
    if (columns.length === this.columns.length && columns.every((column) => this.columns.includes(column)))
      return false;
    const held = columns.indexOf(this.columns[this.cursor.column - 1]);
    if (held >= 0) this.cursor = this.anchor = { ...this.cursor, column: held + 1 };
    this.columns = columns;
    return true;
  }

  #head() {
    const heading = ({ title, band }) =>
      html("th", band == null ? {} : { class: "band", style: `--colour: var(--band-${band + 1})` }, title);
    const headings = [{ title: "From" }, { title: "Until" }, ...this.columns, { title: "Total" }].map(heading);
    return html("thead", {}, html("tr", {}, headings), this.#emptyRow("prices"));
  }

  #emptyRow(kind) {
    const cells = Array.from({ length: this.width }, () => html("td", { "data-cell": true }, html("span")));
    return html("tr", { class: kind }, html("th", { scope: "row" }), cells, html("td", { class: "total" }));
  }

  #fill(row, base) {
    const { bid, day } = this.draft;
    const [range, cells] = [bid.ranges[row - 1], this.table.rows[row + 1].cells];
    setText(cells[0], range ? timeOfDay(day.start(range.first)) : "$/MWh");
    setText(cells[this.width + 1], range ? number(totalMw(range)) : "");
    const before = range ? [...new Set(base.slice(range.first - 1, range.last))] : [];
    for (let column = 0; column < this.width; column++) {
      const [value, cell] = [this.value({ row, column }), cells[column + 1]];
      const { path, band } = this.columns[column - 1] ?? {};
      const old = range ? before.map((each) => path && valueAt(each, path)) : [this.draft.base.prices[band] ?? null];
      setText(cell.firstChild, !range && typeof value === "number" ? number(value, 2) : String(value ?? ""));
      cell.classList.toggle("zero", range != null && value === 0);
      cell.classList.toggle("changed", column > 0 && old.some((each) => each !== value));
    }
  }

  #highlight() {
    for (const cell of this.#highlighted) cell.classList.remove("selected");
    this.#highlighted = this.selected().map(this.cell);
    for (const cell of this.#highlighted) cell.classList.add("selected");
  }
}
