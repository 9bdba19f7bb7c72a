// Has the market check a draft as it changes, and sends it. The editor and the quick rebid share this.
import { debounced } from "../timing.js";
import { explanationIn, showLateRecord, watchExplanation } from "./explanation.js";
import { check, send } from "./market.js";
import { showProblems } from "./problems.js";

const CHECK_AFTER_MS = 250;
const STAND_IN_REASON = "Not yet given";

export class Judging {
  #latest = 0;
  #triedToSend = false;
  checkSoon = debounced(() => this.check(), CHECK_AFTER_MS);

  constructor(form, grid = null) {
    Object.assign(this, { form, grid, draft: grid?.draft });
    watchExplanation(form, this.checkSoon);
  }

  startOn(draft) {
    this.draft = draft;
    this.#triedToSend = false;
    this.#forgetChecks();
    showProblems(this.form, {});
  }

  /** Until the trader tries to send, a missing reason is no fault, and does not hide the warnings. */
  async check() {
    if (!this.draft) return;
    const [thisCheck, { bid }] = [++this.#latest, this.draft];
    const standIn = this.#triedToSend ? {} : { reason: STAND_IN_REASON };
    const verdict = await check(this.draft, { ...standIn, ...explanationIn(this.form) });
    if (thisCheck !== this.#latest || bid !== this.draft?.bid) return;
    showLateRecord(this.form, verdict);
    showProblems(this.form, verdict, this.grid);
  }

  /** Gives the market's reply. Its errors are shown, unless it is a conflict. */
  async send() {
    const button = this.form.querySelector("button.primary");
    this.#triedToSend = true;
    this.#forgetChecks();
    button.disabled = true;
    const reply = await send(this.draft, explanationIn(this.form));
    button.disabled = false;
    if (reply.status === 201 || reply.status === 409) return reply;
    showLateRecord(this.form, reply);
    showProblems(this.form, reply);
    // The ranges sent were merged, so a check of those on show places the faults.
    if (this.grid && reply.errors.some(({ source }) => /\.(ranges|prices)/.test(source))) await this.check();
    return reply;
  }

  #forgetChecks() {
    this.#latest++;
    this.checkSoon.cancel();
  }
}
