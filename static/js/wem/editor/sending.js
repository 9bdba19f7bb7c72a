// Has the market check the draft as it changes, and sends it. No rule is repeated in the browser.
import { post } from "../../api.js";
import { byId } from "../../dom.js";
import { debounced } from "../../timing.js";
import { located } from "./faults.js";

const CHECK_AFTER_MS = 350;
const NOTHING = { faults: [], warnings: [], isSound: false };

/** The trader is part of the way through a row, and should not be told so. */
function isMidRow() {
  const inputs = document.activeElement.closest("#offer tr")?.querySelectorAll("input, select:has([value=''])") ?? [];
  const filled = [...inputs].filter((input) => input.value.trim());
  return filled.length > 0 && filled.length < inputs.length;
}

/** Dispatches "judged" with each new `verdict`, and "sent" with the receipt. */
export class Sending extends EventTarget {
  #latest = 0;
  #checked = null;
  verdict = NOTHING;
  checkSoon = debounced(() => this.#check(), CHECK_AFTER_MS);

  constructor(draft, { subject, trading_date, url }) {
    super();
    Object.assign(this, { draft, subject, trading_date, url, form: byId("sending") });
  }

  get isStanding() {
    return this.form.elements.scope.value === "standing";
  }

  get cause() {
    return this.isStanding || this.form.elements.cause?.disabled ? "" : (this.form.elements.cause?.value ?? "");
  }

  /** Drops the verdict, and any check on its way. */
  forget() {
    this.#latest++;
    this.#checked = null;
    this.verdict = NOTHING;
    this.checkSoon.cancel();
  }

  /** The verdict stays on show until the next, but no longer vouches for the draft. */
  doubt() {
    this.#latest++;
    this.#checked = null;
    this.verdict = { ...this.verdict, isSound: false };
  }

  async send() {
    if (byId("send").disabled) return;
    const [ranges, isStanding] = [this.draft.rangesToSend(), this.isStanding];
    const { day } = this.draft;
    this.forget();
    if (!ranges.length)
      return this.#judge({ errors: [{ source: "", detail: "There is nothing to send. Fill in a row first." }] }, []);
    this.#checked = JSON.stringify(this.#record(ranges));
    byId("send").disabled = this.isBusy = true;
    const reply = await post(this.url, this.#record(ranges));
    byId("send").disabled = this.isBusy = false;
    this.#judge(reply, ranges);
    const detail = { ...reply.body, isStanding, isAsShown: day === this.draft.day };
    if (reply.status === 201) this.dispatchEvent(new CustomEvent("sent", { detail }));
    else byId("errors").focus();
  }

  #record(ranges) {
    const { standing_from, weekday, explanation } = this.form.elements;
    const standing = {
      standing_from: standing_from.value || null,
      weekday: weekday.value ? Number(weekday.value) : null,
    };
    return {
      ...this.subject,
      ...(this.isStanding ? standing : { trading_date: this.trading_date }),
      ...(this.cause ? { cause: this.cause, explanation: explanation.value } : {}),
      ranges: this.draft.outgoing(ranges),
    };
  }

  async #check() {
    const ranges = this.draft.rangesToSend();
    const record = this.#record(ranges);
    if (this.isBusy || isMidRow() || JSON.stringify(record) === this.#checked) return;
    this.#checked = JSON.stringify(record);
    const thisCheck = ++this.#latest;
    const reply = ranges.length ? await post(`${this.url}?check=true`, record) : { errors: [] };
    if (thisCheck === this.#latest) this.#judge(reply, ranges);
  }

  #judge({ status, body = {}, errors }, ranges) {
    const faults = located(this.draft.kind, errors, ranges);
    this.verdict = { faults, warnings: body.warnings ?? [], isSound: status === 200 };
    this.dispatchEvent(new Event("judged"));
  }
}
