// The reason for a bid, and the record that a late rebid needs (templates/bidding/explanation.html).
import { marketNow } from "../clock.js";
import { html } from "../dom.js";
import { marketTime } from "../format.js";

const REASONS_AS_BUTTONS = 3;

const lateRecord = (form) => form.querySelector("[data-late]");
const fieldsIn = (part) => [...part.querySelectorAll("[name^='explanation.']")];

export function watchExplanation(form, onInput) {
  for (const field of fieldsIn(form)) field.addEventListener("input", onInput);
}

/** Empties the fields, suggests now as the time of the event, and offers recent reasons. */
export function startExplanation(form, reasons) {
  for (const field of fieldsIn(form)) field.value = "";
  const reason = form.elements["explanation.reason"];
  const choose = (text) => {
    reason.value = text;
    reason.dispatchEvent(new Event("input"));
  };
  const button = (text) => html("button", { type: "button", title: text, click: () => choose(text) }, text);
  reason.list.replaceChildren(...reasons.map((value) => html("option", { value })));
  form.querySelector("[data-reasons]").replaceChildren(...reasons.slice(0, REASONS_AS_BUTTONS).map(button));
  lateRecord(form).hidden = true;
  form.elements["explanation.event_at"].value = marketTime(marketNow()).replace(" ", "T");
}

/** Shows the record when the market calls the rebid late, or asks for part of the record. */
export function showLateRecord(form, { isLate, errors }) {
  const record = lateRecord(form);
  const isAskedFor = fieldsIn(record).some(({ name }) => errors.some(({ source }) => source.endsWith(name)));
  if (isAskedFor || isLate != null) record.hidden = !(isAskedFor || isLate);
}

export function explanationIn(form) {
  const given = fieldsIn(form).filter((field) => field.value && !field.closest("[data-late][hidden]"));
  return Object.fromEntries(given.map((field) => [field.name.split(".")[1], field.value]));
}
