// Works the grid as a spreadsheet is worked: by keyboard, pointer and clipboard.
import { periodEndingAt } from "./day.js";
import { paste } from "./paste.js";
import { BANDS, endAt } from "./ranges.js";
import { textOf } from "./sheet.js";

const PAGE_ROWS = 12;
const FAR = 1000;
const MOVES = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-PAGE_ROWS, 0],
  PageDown: [PAGE_ROWS, 0],
  Home: [0, -FAR],
  End: [0, FAR],
};

export class GridControls {
  /** While a cell is being typed in, this names the step that its keystrokes make. */
  #entry = null;
  #movesCaret = false;
  #copied = null;
  isTyping = false;

  /** `say(message, refused)` tells the trader what happened; `leave()` takes the focus out of the grid. */
  constructor(grid, say, leave) {
    Object.assign(this, { grid, say, leave, draft: grid.draft });
    const { input, table } = grid;
    input.addEventListener("keydown", (event) => this.#onKey(event) && event.preventDefault());
    input.addEventListener("input", () => this.#onInput());
    input.addEventListener("copy", (event) => this.#onCopy(event));
    input.addEventListener("cut", (event) => this.#onCopy(event) && this.#fill(() => ""));
    input.addEventListener("paste", (event) => this.#onPaste(event));
    input.addEventListener("focus", () => input.select());
    input.addEventListener("change", () => setTimeout(() => document.activeElement === input || this.#finish()));
    table.addEventListener("mousedown", (event) => this.#onPress(event));
    table.addEventListener("mouseover", (event) => this.#onDrag(event));
    grid.addEventListener("cursor", () => ((this.#entry = null), (this.#movesCaret = false)));
  }

  /** Copies the selection's first row down it; with one row selected, down the rest of the day. */
  fillDown() {
    const { top, bottom, left, right } = this.grid.selection;
    if (top === 0) return this.say("Prices cannot be filled down. Start from a range.", true);
    if (top === bottom) {
      this.grid.anchor = { row: top, column: left };
      this.grid.moveTo({ row: FAR, column: right }, { extend: true });
    }
    this.#fill(({ column }) => this.grid.text({ row: top, column }));
  }

  #fill(textAt) {
    this.grid.write(this.grid.selected().map((place) => ({ ...place, text: textAt(place) })));
  }

  #onInput() {
    this.#entry ??= Symbol("entry");
    if (this.grid.cursor.column === 0) return;
    this.isTyping = true;
    const { kept } = this.grid.write([{ ...this.grid.cursor, text: this.grid.input.value }], this.#entry);
    this.isTyping = false;
    if (kept) this.say("That closed while you were typing, so it has not changed.", true);
  }

  /** Quantities are taken as they are typed. A time reshapes the grid, so it waits until the cell is left. */
  #finish() {
    const { cursor, input, range } = this.grid;
    if (!this.#entry || cursor.column !== 0) return;
    this.#entry = null;
    const last = periodEndingAt(input.value);
    if (last != null && last >= range.first)
      return this.draft.change({ ranges: endAt(this.draft.bid.ranges, cursor.row - 1, last) });
    this.say(`“${input.value}” cannot end that range. Give a time after its start, such as 18:30.`, true);
    input.value = this.grid.text(cursor);
  }

  #move([down, across], extend = false) {
    this.#finish();
    const { row, column } = this.grid.cursor;
    this.grid.moveTo({ row: row + down, column: column + across }, { extend });
    return true;
  }

  /** Tab runs along a row and on to the next, and out of the grid at either end. */
  #tab(step) {
    const { cursor, width, height } = this.grid;
    const edge = step > 0 ? width - 1 : cursor.row === 0 ? width - BANDS : 0;
    if (cursor.column !== edge) return this.#move([0, step]);
    const isLast = cursor.row === (step > 0 ? height - 1 : 0);
    return !isLast && this.#move([step, -step * FAR]);
  }

  #escape() {
    if (!this.#entry && !this.#movesCaret) this.leave();
    else if (this.#entry && this.grid.cursor.column > 0) this.draft.undo();
    else this.grid.moveTo(this.grid.cursor);
    return true;
  }

  /** Gives whether the key was dealt with. */
  #onKey({ key, shiftKey, ctrlKey, metaKey, altKey }) {
    const move = MOVES[key];
    if (altKey || (move && this.#movesCaret && move[0] === 0)) return false;
    if (move) return this.#move(ctrlKey || metaKey ? move.map((step) => step * FAR) : move, shiftKey);
    if (ctrlKey || metaKey) return this.#onShortcut(key.toLowerCase());
    if (key === "Enter") return this.#move([shiftKey ? -1 : 1, 0]);
    if (key === "Tab") return this.#tab(shiftKey ? -1 : 1);
    if (key === "Escape") return this.#escape();
    if (key === "F2") {
      this.#movesCaret = true;
      this.grid.input.setSelectionRange(FAR, FAR);
      return true;
    }
    const clears = ["Delete", "Backspace"].includes(key) && !this.#entry && !this.#movesCaret;
    if (clears) this.#fill(() => "");
    return clears;
  }

  #onShortcut(key) {
    const text = this.grid.input.value;
    const actions = {
      d: () => this.fillDown(),
      enter: () => this.#fill(() => text),
      a: () => {
        this.grid.anchor = { row: 1, column: 1 };
        this.grid.moveTo({ row: FAR, column: FAR }, { extend: true });
      },
    };
    actions[key]?.();
    return key in actions;
  }

  #onPress(event) {
    if (event.target === this.grid.input) return (this.#movesCaret = event.detail > 1 || this.#movesCaret);
    const place = this.grid.placeOf(event.target);
    if (!place) return;
    event.preventDefault();
    this.#finish();
    this.grid.moveTo(place, { extend: event.shiftKey });
  }

  #onDrag(event) {
    const place = event.buttons === 1 && document.activeElement === this.grid.input && this.grid.placeOf(event.target);
    if (place && this.grid.cell(place) !== this.grid.input.parentElement) this.grid.moveTo(place, { extend: true });
  }

  #onCopy(event) {
    if (this.#movesCaret) return false;
    const rows = [];
    for (const place of this.grid.selected()) (rows[place.row] ??= []).push(this.grid.value(place));
    this.#copied = textOf(rows.filter(Boolean));
    event.clipboardData.setData("text/plain", this.#copied);
    event.preventDefault();
    return true;
  }

  #onPaste(event) {
    const text = event.clipboardData.getData("text/plain");
    const isPartOfCell = !/[\t\n]/.test(text.trim()) && (this.#movesCaret || this.grid.cursor.column === 0);
    if (isPartOfCell || !text || !this.draft.state.editable) return;
    event.preventDefault();
    const { message, refused } = paste(this.grid, text, text.replaceAll("\r", "") === this.#copied);
    this.say(message, refused);
  }
}
