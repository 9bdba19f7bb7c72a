// Shows the market's objections to a bid, each at its field.
import { byId, html } from "../dom.js";

const MOST_LISTED = 8;

const pathInBid = (problem) => problem.source.replace(/^bids\.0\.?/, "");

/** `remedy` is an optional element to show after the list. */
export function showProblems(form, problems, remedy = null) {
  const inputs = [...form.querySelectorAll("input[name]")];
  const lines = problems.map((problem) => {
    const path = pathInBid(problem);
    const at = inputs.filter((input) => input.name === path || input.name.startsWith(`${path}.`));
    const place = problem.clause ? "" : at[0]?.ariaLabel;
    const text = `${place ? `${place}: ` : ""}${problem.detail}${problem.clause ? ` (NER ${problem.clause})` : ""}`;
    return { at, text };
  });
  for (const input of inputs) {
    const faults = lines.filter(({ at }) => at.includes(input));
    input.ariaInvalid = faults.length > 0;
    input.title = faults.map(({ text }) => text).join("\n");
  }
  const shown = lines.slice(0, MOST_LISTED).map(({ text }) => html("p", {}, text));
  const more = lines.length > MOST_LISTED && html("p", {}, `And ${lines.length - MOST_LISTED} more.`);
  byId("problems").replaceChildren(html("div", {}, shown, more, remedy));
  byId("problems").hidden = !lines.length;
}

export const isAboutExplanation = (problem) => pathInBid(problem).startsWith("explanation");
