// The bid being edited, the version that it started from, and the steps that can be undone.
import { columnsOf } from "./columns.js";
import { TradingDay } from "./day.js";
import { hasChanges, changesBetween } from "./diff.js";
import { merged, splitAt, spliced } from "./ranges.js";
import { marketNow } from "../clock.js";

const MOST_STEPS = 200;

/** Dispatches "change" whenever the bid does. A bid is never altered in place. */
export class Draft extends EventTarget {
  #done = [];
  #undone = [];
  #lastStep = null;

  /** `state` is what the server says of a unit's bid for a day. */
  constructor(state) {
    super();
    this.state = state;
    this.day = new TradingDay(state.day_start);
    this.columns = columnsOf(state.bid.service, state.unit);
    this.bid = { ...state.bid, ranges: splitAt(state.bid.ranges, state.editable ? this.day.firstOpen() : 1) };
  }

  /** The bid in force when editing began, or when a later one was last taken into account. */
  get base() {
    return this.state.base;
  }

  get pricesFrozen() {
    return this.state.in_force != null && marketNow() >= Date.parse(this.state.gate_closure);
  }

  get canUndo() {
    return this.#done.length > 0;
  }

  get canRedo() {
    return this.#undone.length > 0;
  }

  /** Changes in a row that name the same `step`, such as the keystrokes in a cell, are undone together. */
  change(changes, step = null) {
    if (step == null || step !== this.#lastStep) this.#done = [...this.#done.slice(1 - MOST_STEPS), this.bid];
    this.#undone = [];
    this.#show({ ...this.bid, ...changes }, step);
  }

  undo() {
    if (!this.canUndo) return;
    this.#undone.push(this.bid);
    this.#show(this.#done.pop());
  }

  redo() {
    if (!this.canRedo) return;
    this.#done.push(this.bid);
    this.#show(this.#undone.pop());
  }

  /** Takes over another bid, except for elapsed periods and frozen prices. */
  adopt({ prices, ranges, fast_start = null, daily_energy_mwh = null }) {
    this.change({
      prices: this.pricesFrozen ? this.base.prices : prices,
      ranges: spliced(this.base.ranges, ranges, this.day.firstOpen()),
      fast_start,
      daily_energy_mwh,
    });
  }

  /** The bid as it would be sent now. Periods that elapsed during editing stay as they were dispatched. */
  outgoing() {
    return { ...this.bid, ranges: merged(spliced(this.base.ranges, this.bid.ranges, this.day.firstOpen())) };
  }

  changes = () => changesBetween(this.base, this.outgoing(), this.columns);
  isChanged = () => hasChanges(this.changes());

  #show(bid, step = null) {
    this.bid = bid;
    this.#lastStep = step;
    this.dispatchEvent(new Event("change"));
  }
}
