// Watches for someone else changing the bid in force, and lets the trader choose what to do about it.
import { byId, html } from "../dom.js";
import { throttled } from "../timing.js";
import { changesBetween, combined, diffTable } from "./diff.js";
import { basedOn, stateOf } from "./market.js";
import { whoSent } from "./versions.js";

const LOOK_EVERY_MS = 2000;

export class Conflicts {
  /** `onNews` is told of each newer state. */
  constructor(draft, onNews) {
    Object.assign(this, { draft, onNews, latest: draft.state });
    const lookSoon = throttled(() => document.hidden || this.look(), LOOK_EVERY_MS / 2);
    setInterval(lookSoon, LOOK_EVERY_MS);
    document.addEventListener("visibilitychange", lookSoon);
  }

  async look() {
    const known = basedOn(this.latest);
    const state = await stateOf(this.draft, { known });
    if (!state?.in_force || known !== basedOn(this.latest) || this.isStopped) return;
    this.latest = state;
    this.onNews(state);
    this.#warn();
  }

  #warn() {
    const { draft, latest } = this;
    const isUnseen = (version) => version.id > basedOn(draft.state) || version.id === latest.in_force.id;
    const senders = latest.versions.filter(isUnseen).slice(0, 3);
    const button = (label, click) => html("button", { type: "button", click }, label);
    const choices = [
      button("Reload theirs", () => this.#settle(latest.base)),
      button("Put my changes on theirs", () => this.#settle(combined(draft.base, draft.bid, latest.base))),
      button("Keep mine", () => this.#settle(draft.bid)),
    ];
    byId("conflict").replaceChildren(
      html("strong", {}, "The bid in force has changed since you opened it."),
      ...senders.map((version) => html("p", {}, whoSent(version, draft.bid.trading_date))),
      diffTable(changesBetween(draft.base, latest.base, draft.columns), draft.day, "It says the same as before."),
      html("div", { class: "row" }, draft.state.editable ? choices : button("Reload", () => location.reload())),
    );
    byId("conflict").hidden = false;
  }

  /** Carries on from the latest version with `bid` in the editor. Nothing is sent. */
  #settle(bid) {
    this.draft.state = this.latest;
    this.draft.adopt(bid);
    byId("conflict").hidden = true;
  }
}
