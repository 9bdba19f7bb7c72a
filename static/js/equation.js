// Checks an equation as it is typed, and shows its value in the last interval or the place of its fault.
import { post } from "./api.js";
import { byId, html } from "./dom.js";
import { debounced } from "./timing.js";

const QUIET_MS = 250;
const EXCERPT_CHARACTERS = 30;
const form = byId("editor");
const { equation, fallback_rhs: fallback } = form.elements;
const verdict = byId("verdict");
const number = new Intl.NumberFormat("en-AU", { maximumFractionDigits: 2 });
let latest = 0;

async function check() {
  const turn = ++latest;
  const text = equation.value;
  if (!text.trim()) return show("", "Type an equation to see its present value.");
  const given = { equation: text, fallback_rhs: fallback.value === "" ? null : Number(fallback.value) };
  const { body, errors } = await post(form.dataset.check, given);
  if (turn !== latest) return;
  equation.parentElement.querySelector(".errorlist")?.remove();
  equation.setAttribute("aria-invalid", errors[0]?.source === "equation");
  if (errors.length) show("error", errors[0].detail, excerpt(text, errors[0].detail));
  else showValue(body);
}

function show(tone, ...content) {
  verdict.className = `notice ${tone}`;
  verdict.replaceChildren(html("div", {}, ...content));
}

function showValue({ interval_end: intervalEnd, lhs, sense, rhs, notes, needs_fallback: needsFallback }) {
  if (needsFallback && fallback.value === "") notes.push("Give a fallback, for when the formula cannot be worked out.");
  const list = notes.length > 0 && html("ul", {}, ...notes.map((note) => html("li", {}, note)));
  const tone = list ? "warning" : "success";
  if (!intervalEnd) return show(tone, "The equation is sound. It has no value until an interval is dispatched.", list);
  const sides = html("strong", {}, `${number.format(lhs)} ${sense} ${rhs === null ? "no value" : number.format(rhs)}`);
  show(tone, `In the interval to ${intervalEnd.slice(11, 16)}: `, sides, standing(lhs, sense, rhs), list);
}

function standing(lhs, sense, rhs) {
  if (rhs === null) return "";
  const spare = { "<=": rhs - lhs, ">=": lhs - rhs, "=": -Math.abs(lhs - rhs) }[sense];
  if (Math.abs(spare) < 0.005) return ", at its limit.";
  return spare > 0
    ? `, with ${number.format(spare)} to spare.`
    : `, so dispatch would move by ${number.format(-spare)}.`;
}

/** The text round the place that a message names, with that place marked. */
function excerpt(text, message) {
  const place = message.match(/^(?:Line (\d+), c|C)olumn (\d+):/);
  if (!place) return null;
  const line = text.split("\n")[(place[1] ?? 1) - 1];
  const index = place[2] - 1;
  const before = line.slice(Math.max(index - EXCERPT_CHARACTERS, 0), index);
  const after = line.slice(index + 1, index + EXCERPT_CHARACTERS);
  return html("div", { class: "excerpt" }, before, html("mark", {}, line[index] ?? " "), after);
}

function insertName({ target }) {
  if (!target.dataset.insert) return;
  equation.setRangeText(`"${target.dataset.insert}"`, equation.selectionStart, equation.selectionEnd, "end");
  equation.focus();
  check();
}

const checkSoon = debounced(check, QUIET_MS);
equation.addEventListener("input", checkSoon);
fallback.addEventListener("input", checkSoon);
byId("reference").addEventListener("click", insertName);
if (equation.value.trim()) check();
