// The day's versions: compares any two, and restores one into the editor.
import { byId, html } from "../dom.js";
import { clockFace } from "../format.js";
import { changesBetween, diffTable } from "./diff.js";
import { stateOf } from "./market.js";

/** "version 3", with its day if it rolled over from another. */
export function nameOf(version, tradingDate) {
  return `version ${version.version}${version.trading_date === tradingDate ? "" : ` of ${version.trading_date}`}`;
}

/** "trader sent version 3 at Thu 2 Jan 10:00:00: “Boiler tube leak”." */
export function whoSent(version, tradingDate) {
  const sent = `${version.by} sent ${nameOf(version, tradingDate)} at ${clockFace(version.submitted_at)}`;
  return version.reason ? `${sent}: “${version.reason}”.` : `${sent}.`;
}

export class Versions {
  #fetched = new Map();
  #chosen = {};

  constructor(draft, say) {
    Object.assign(this, { draft, say });
  }

  /** Lists a state's versions, and compares the latest two. */
  show({ versions, in_force }) {
    this.#chosen = { before: versions[1], after: versions[0] };
    const empty = html("tr", {}, html("td", { colspan: 7, class: "empty" }, "No bid has been sent for this day."));
    const rows = versions.map((version) => this.#row(version, version.id === in_force?.id));
    byId("versions").replaceChildren(...(rows.length ? rows : [empty]));
    this.#compare();
  }

  #name = (version) => nameOf(version, this.draft.bid.trading_date);

  #row(version, isInForce) {
    const name = this.#name(version);
    const radio = (side, label) => {
      const change = () => {
        this.#chosen[side] = version;
        this.#compare();
      };
      const attributes = { type: "radio", name: side, checked: this.#chosen[side] === version, change };
      return html("td", {}, html("input", { ...attributes, "aria-label": `${label} ${name}` }));
    };
    const restore = { type: "button", "aria-label": `Restore ${name}`, click: () => this.#restore(version) };
    return html(
      "tr",
      {},
      radio("before", "Compare from"),
      radio("after", "Compare to"),
      html("th", {}, name.replace("version ", ""), " ", isInForce && html("span", { class: "pill good" }, "In force")),
      html("td", {}, clockFace(version.submitted_at)),
      html("td", {}, version.by),
      html("td", { class: "wrap" }, version.reason),
      html("td", { class: "n" }, this.draft.state.editable && html("button", restore, "Restore")),
    );
  }

  async #bidOf({ id }) {
    if (!this.#fetched.get(id)) this.#fetched.set(id, (await stateOf(this.draft, { bid: id }))?.bid);
    return this.#fetched.get(id);
  }

  async #compare() {
    const { before, after } = this.#chosen;
    byId("comparison").hidden = !before;
    if (!before) return;
    const bids = await Promise.all([this.#bidOf(before), this.#bidOf(after)]);
    if (before !== this.#chosen.before || after !== this.#chosen.after) return;
    const table = bids.every(Boolean)
      ? diffTable(changesBetween(...bids, this.draft.columns), this.draft.day, "They say the same.")
      : html("p", { class: "bad" }, "The market did not answer. Choose the versions again.");
    byId("comparison").replaceChildren(html("h3", {}, `From ${this.#name(before)} to ${this.#name(after)}`), table);
  }

  async #restore(version) {
    const bid = await this.#bidOf(version);
    if (!bid) return this.say("The market did not answer. Try again.", true);
    this.draft.adopt(bid);
    this.say(`Restored ${this.#name(version)} for the periods still open. Send it to put it in force.`);
    byId("bid").scrollIntoView();
  }
}
