// The list of the day's ranges, and the controls that move, split and merge the selected one.
import { byId, html } from "../../dom.js";
import { isEmpty, totalOf } from "./offers.js";
import { INTERVALS, endOf, numbersIn, spanOf, startOf } from "./times.js";
import { quantity } from "./totals.js";

function standing(draft, range) {
  if (range.locked) return ["Locked", "muted"];
  if (numbersIn(range).some(draft.isChanged)) return ["Not sent", "warn"];
  return isEmpty(draft.kind, range.offer) ? ["Nothing", "muted"] : ["In force", "good"];
}

/** `faulty` holds the first interval of each range that has an error. */
export function showRanges(draft, faulty) {
  const { tables, unit } = draft.kind;
  const headings = tables.map(({ title }) => html("th", { class: "n" }, `${title} ${unit}`));
  const rows = draft.ranges.map((range) => {
    const [word, tone] = faulty.has(range.first) ? ["Error", "bad"] : standing(draft, range);
    const isSelected = range.first <= draft.selected && draft.selected <= range.last;
    const button = html(
      "button",
      { type: "button", id: `range-${range.first}`, "aria-pressed": String(isSelected) },
      spanOf(range),
    );
    const totals = tables.map((table) => html("td", { class: "n" }, quantity(totalOf(table, range.offer))));
    const pill = html("td", {}, html("span", { class: `pill ${tone}` }, word));
    return html("tr", { "data-first": range.first }, html("th", {}, button), totals, pill);
  });
  const head = html("tr", {}, html("th", {}, "WEM time"), headings, html("th", {}, "State"));
  byId("ranges").replaceChildren(html("thead", {}, head), html("tbody", {}, rows));
}

function offerTimes(id, span, chosen, label) {
  const options = numbersIn(span).map((number) =>
    html("option", { value: number, selected: number === chosen }, label(number)),
  );
  byId(id).replaceChildren(...options);
  return options.length;
}

const neighbours = (draft) => [draft.range.first - 1, draft.range.last + 1].map(draft.rangeAt);

export function showBounds(draft) {
  const { range } = draft;
  const { first, last } = range;
  const [before, after] = neighbours(draft).map((other) => (other && !other.locked && !range.locked ? other : null));
  byId("range-title").textContent =
    `${spanOf(range)}, ${first === last ? `interval ${first}` : `intervals ${first} to ${last}`}`;
  const starts = offerTimes("from", before ? { first: before.first, last } : { first, last: first }, first, startOf);
  const ends = offerTimes("until", after ? { first, last: after.last } : { first: last, last }, last, endOf);
  const splits = offerTimes("split-at", { first: first + 1, last }, Math.ceil((first + last + 1) / 2), startOf);
  const canSplit = splits > 0 && !range.locked;
  const usable = {
    from: starts > 1,
    until: ends > 1,
    "split-at": canSplit,
    split: canSplit,
    "merge-earlier": before,
    "merge-later": after,
    spread: before || after,
  };
  for (const [id, isUsable] of Object.entries(usable)) byId(id).disabled = !isUsable;
}

/** Gives the selected range other times. What it gives up goes to its neighbours. */
function stretch(draft, { first = draft.range.first, last = draft.range.last }) {
  const { range } = draft;
  const [before, after] = neighbours(draft);
  const day = Array(INTERVALS).fill(null);
  day.fill(before?.offer, range.first - 1, first - 1).fill(after?.offer, last, range.last);
  draft.selected = Math.min(Math.max(draft.selected, first), last);
  draft.lay(day.fill(range.offer, first - 1, last));
}

function split(draft) {
  const { last, offer } = draft.range;
  draft.selected = Number(byId("split-at").value);
  draft.put({ first: draft.selected, last }, { ...offer });
}

function selectByKey(draft, event) {
  const { first, last } = draft.range;
  const next = draft.rangeAt({ ArrowUp: first - 1, ArrowDown: last + 1 }[event.key]);
  if (!next) return;
  event.preventDefault();
  draft.select(next.first);
  byId(`range-${next.first}`).focus();
}

export function startRanges(draft) {
  const on = (id, type, action) => byId(id).addEventListener(type, action);
  on("from", "change", ({ target }) => stretch(draft, { first: Number(target.value) }));
  on("until", "change", ({ target }) => stretch(draft, { last: Number(target.value) }));
  on("split", "click", () => split(draft));
  on("merge-earlier", "click", () => stretch(draft, { first: neighbours(draft)[0].first }));
  on("merge-later", "click", () => stretch(draft, { last: neighbours(draft)[1].last }));
  on("spread", "click", () => stretch(draft, { first: 1, last: INTERVALS }));
  on("ranges", "keydown", (event) => selectByKey(draft, event));
  on("ranges", "click", ({ target }) => {
    const first = target.closest("[data-first]")?.dataset.first;
    if (first) draft.select(Number(first));
  });
}
