// The day being edited, over the day in force. Neighbouring intervals that share one offer object are a range.
import { isEmpty, offerFrom, outgoing, signature } from "./offers.js";
import { INTERVALS, NUMBERS, numbersIn } from "./times.js";

const MOST_STEPS = 200;

/** An offer for each interval, from ranges of the API. Gaps hold `gap`. */
export function laidOut(kind, ranges, gap = offerFrom(kind)) {
  const day = Array(INTERVALS).fill(gap);
  for (const range of ranges) day.fill(offerFrom(kind, range), range.first - 1, range.last);
  return day;
}

/** Dispatches "typed" when only a value changes, and "change" when rows or ranges do. */
export class Draft extends EventTarget {
  #done = [];
  #undone = [];
  #lastStep = null;
  selected = 1;
  isLocked = () => false;

  constructor(kind, rangesInForce) {
    super();
    this.kind = kind;
    this.day = this.base = laidOut(kind, rangesInForce);
  }

  /** As shown. A locked interval shows what is in force, and keeps what was typed out of sight. */
  get ranges() {
    const ranges = [];
    for (const number of NUMBERS) {
      const locked = this.isLocked(number);
      const [offer, previous] = [(locked ? this.base : this.day)[number - 1], ranges.at(-1)];
      if (previous?.offer === offer && previous.locked === locked) previous.last = number;
      else ranges.push({ first: number, last: number, offer, locked });
    }
    return ranges;
  }

  get range() {
    return this.rangeAt(this.selected);
  }

  get canUndo() {
    return this.#done.length > 0;
  }

  get canRedo() {
    return this.#undone.length > 0;
  }

  rangeAt = (number) => this.ranges.find(({ first, last }) => first <= number && number <= last);
  isChanged = (number) => !this.#isSame(this.day[number - 1], this.base[number - 1]);
  isInForce = (number) => !isEmpty(this.kind, this.base[number - 1]);

  /** The open ranges that hold something, or that clear something in force. */
  rangesToSend() {
    const matters = (range) => !isEmpty(this.kind, range.offer) || numbersIn(range).some(this.isInForce);
    return this.ranges.filter((range) => !range.locked && matters(range));
  }

  outgoing = (ranges) => ranges.map(({ first, last, offer }) => ({ first, last, ...outgoing(this.kind, offer) }));

  select(number) {
    this.selected = number;
    this.announce();
  }

  /** Lays offers over the open intervals; null keeps what is there. Keystrokes in one `step` are undone together. */
  lay(offers, step = null) {
    if (step == null || step !== this.#lastStep) this.#done = [...this.#done.slice(1 - MOST_STEPS), this.day];
    this.#undone = [];
    this.#lastStep = step;
    this.day = this.day.map((kept, index) => (this.isLocked(index + 1) ? kept : (offers[index] ?? kept)));
    this.announce(step == null ? "change" : "typed");
  }

  put({ first, last }, offer, step = null) {
    this.lay(Array(INTERVALS).fill(offer, first - 1, last), step);
  }

  /** Changes some of the selected range's tables or fields. */
  edit(changes, step = null) {
    this.put(this.range, { ...this.range.offer, ...changes }, step && `${this.range.first} ${step}`);
  }

  undo = () => this.#move(this.#done, this.#undone);
  redo = () => this.#move(this.#undone, this.#done);

  /** Takes a newer day in force, and says whether it differs. Edited intervals stay, unless they were just sent. */
  rebase(rangesInForce, wereSent = false) {
    const base = laidOut(this.kind, rangesInForce);
    const differs = base.some((offer, index) => !this.#isSame(offer, this.base[index]));
    if (!differs && !wereSent) return false;
    const stays = (number) => this.isChanged(number) && (!wereSent || this.isLocked(number));
    this.day = base.map((offer, index) => (stays(index + 1) ? this.day[index] : offer));
    this.base = base;
    this.announce();
    return differs;
  }

  announce(type = "change") {
    this.dispatchEvent(new Event(type));
  }

  #isSame(one, other) {
    return one === other || signature(this.kind, one) === signature(this.kind, other);
  }

  #move(from, to) {
    if (!from.length) return;
    to.push(this.day);
    this.day = from.pop();
    this.#lastStep = null;
    this.announce();
  }
}
