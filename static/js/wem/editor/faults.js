// Shows each of the market's errors at its field, with its clause, and lists them all beside the button that sends.
import { byId, html } from "../../dom.js";
import { isBlank } from "./offers.js";
import { atPath } from "./rows.js";
import { spanOf } from "./times.js";

const MOST_LISTED = 8;

/** Errors as `{text, label, range, path}`. Blank rows were not sent, so the rows are counted again as shown. */
export function located(kind, errors, sentRanges) {
  return errors.map(({ source, detail, clause }) => {
    const text = clause ? `${detail} (${clause})` : detail;
    const [top, index, name, row, column] = source.split(".");
    const range = top === "ranges" ? sentRanges[index] : null;
    if (!range) return { text, path: top };
    const table = kind.tables.find((each) => each.name === name);
    const filled = table && [...range.offer[name].keys()].filter((at) => !isBlank(table, range.offer[name][at]));
    const shownRow = filled?.[row];
    const part = table ?? kind.fields.find((each) => each.name === name);
    const label = [spanOf(range), part && `${part.title.toLowerCase()} ${shownRow + 1 || ""}`.trim()]
      .filter(Boolean)
      .join(", ");
    return {
      text,
      label,
      range,
      path: (shownRow == null ? [name] : [name, shownRow, column]).filter((step) => step != null).join("."),
    };
  });
}

function elementOf(draft, { range, path }) {
  if (!range) return byId("sending").querySelector(`[name="${CSS.escape(path)}"]:enabled`);
  return range.first === draft.range.first ? (atPath(path) ?? byId("offer")) : null;
}

function mark(element, text, id) {
  const note = html("p", { id, class: "errorlist fault" }, text);
  const row = element.closest("tr");
  if (row) row.after(html("tr", { class: "fault" }, html("td", { colspan: row.cells.length }, note)));
  else (element.closest(".field") ?? element).append(note);
  if (!element.matches("input, select, textarea")) return;
  element.setAttribute("aria-invalid", "true");
  element.setAttribute("aria-describedby", id);
}

function goTo(draft, fault) {
  draft.select(fault.range.first);
  elementOf(draft, fault).focus();
}

export function showFaults(draft, faults) {
  for (const note of document.querySelectorAll(".fault")) note.remove();
  for (const marked of document.querySelectorAll("main [aria-invalid]"))
    for (const name of ["aria-invalid", "aria-describedby"]) marked.removeAttribute(name);
  faults.forEach((fault, index) => {
    const element = elementOf(draft, fault);
    if (element) mark(element, fault.text, `fault-${index}`);
  });
  const link = (fault) => html("button", { type: "button", class: "quiet", click: () => goTo(draft, fault) }, "Show");
  const line = (fault) =>
    html("p", {}, fault.label && html("strong", {}, `${fault.label}: `), fault.text, fault.range && link(fault));
  list("errors", faults.map(line));
}

export function showWarnings(warnings) {
  list(
    "warnings",
    warnings.map((warning) => html("p", {}, warning)),
  );
}

function list(id, lines) {
  const rest = lines.length > MOST_LISTED ? html("p", {}, `And ${lines.length - MOST_LISTED} more.`) : "";
  byId(id).replaceChildren(...lines.slice(0, MOST_LISTED), rest);
  byId(id).hidden = !lines.length;
}
