// Shows the market's errors and warnings, each at its field or cell.
import { html } from "../dom.js";

const MOST_LISTED = 6;

const pathInBid = (problem) => problem.source.replace(/^bids\.0\.?/, "");

function unmark(form) {
  for (const marked of form.querySelectorAll("[data-problem]"))
    for (const name of ["data-problem", "aria-invalid", "title"]) marked.removeAttribute(name);
}

function mark(element, tone, text) {
  element.dataset.problem ??= tone;
  element.title = [element.title, text].filter(Boolean).join("\n");
  if (tone === "error") element.ariaInvalid = true;
}

function list(form, grid, problems, tone) {
  const fields = [...form.querySelectorAll("[name]")];
  const lines = problems.map((problem) => {
    const path = pathInBid(problem);
    const places = grid?.placesAt(path) ?? [];
    const inputs = fields.filter(({ name }) => name === path || name.startsWith(`${path}.`));
    const name = places.length ? grid.label(places[0]) : inputs[0]?.labels[0]?.firstElementChild.textContent;
    const detail = problem.detail.replace(/^\S+ [A-Z0-9]+: /, "");
    const text = problem.clause ? `${detail} (NER ${problem.clause})` : [name, detail].filter(Boolean).join(": ");
    for (const element of [...inputs, ...places.map((place) => grid.cell(place))]) mark(element, tone, text);
    return { text, place: places[0] };
  });
  const link = (place) => html("button", { type: "button", class: "quiet", click: () => grid.moveTo(place) }, "Show");
  const shown = lines.slice(0, MOST_LISTED).map(({ text, place }) => html("p", {}, text, place && link(place)));
  if (lines.length > MOST_LISTED) shown.push(html("p", {}, `And ${lines.length - MOST_LISTED} more.`));
  const notice = form.querySelector(`[data-list=${tone}]`);
  notice.replaceChildren(...shown);
  notice.hidden = !lines.length;
}

/** `grid` is left out where there is none, or where the problems are not numbered by its rows. */
export function showProblems(form, { errors = [], warnings = [] }, grid = null) {
  unmark(form);
  list(form, grid, errors, "error");
  list(form, grid, warnings, "warning");
  grid?.dispatchEvent(new Event("judged"));
}
