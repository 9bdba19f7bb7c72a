// What acts on the whole day: undoing, copying another day, pasting, and withdrawing a standing submission.
import { post } from "../../api.js";
import { byId } from "../../dom.js";
import { laidOut } from "./draft.js";
import { Unreadable, dayAsText, dayFrom, linesOf, sheetIn, withBlock } from "./sheet.js";

/** Tells the trader what a tool did. */
export function say(message, tone = "") {
  Object.assign(byId("said"), { textContent: message, className: `notice ${tone}`, hidden: !message });
}

function place(draft, text, cursor) {
  const { kind, range } = draft;
  const sheet = sheetIn(kind, text);
  if (!sheet) {
    if (!cursor) throw new Unreadable("The first row must hold headings, such as those that “Show as rows” gives.");
    const [{ table, row, column }, lines] = [cursor, linesOf(text)];
    draft.edit({ [table.name]: withBlock(table, range.offer[table.name], lines, row, column) });
    return `Pasted ${lines.length} ${lines.length === 1 ? "row" : "rows"}.`;
  }
  const day = dayFrom(draft, sheet.rows, cursor?.table);
  const locked = day.filter((offer, index) => offer && draft.isLocked(index + 1)).length;
  draft.lay(day);
  return [
    `Pasted into ${day.filter(Boolean).length - locked} of the day's intervals.`,
    locked ? ` Closed, and left as they were: ${locked}.` : "",
    sheet.ignored.length ? ` Columns left out: ${sheet.ignored.join(", ").slice(0, 200)}.` : "",
  ].join("");
}

/** All of the text or none of it, as one step. `cursor` is the cell that it was pasted into, if any. */
export function paste(draft, text, cursor = null) {
  try {
    say(place(draft, text, cursor));
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    say(`Nothing was pasted. ${error.message}`, "error");
  }
}

async function copyDay(draft, inForceOn) {
  const day = byId("copy-date").value;
  const { ranges, refusal } = day ? await inForceOn(day) : { refusal: "Choose the day to copy." };
  if (!ranges?.length) return say(refusal ?? `Nothing is in force for ${day}, so nothing was copied.`, "warning");
  draft.lay(laidOut(draft.kind, ranges));
  say(`Copied ${day} into the intervals that are open. It is not sent yet.`);
}

/** Has the page's live parts fetched again. */
export const refresh = () => document.dispatchEvent(new Event("market:moved"));

async function withdraw(url, number) {
  const { errors } = await post(`${url}${number}/withdraw/`, {});
  if (errors.length) return say(errors[0].detail, "error");
  say(`Standing submission ${number} is withdrawn.`, "success");
  refresh();
}

function undoByKey(draft, event) {
  const isOwnText = event.target.matches("textarea, #sending input");
  if (isOwnText || !(event.ctrlKey || event.metaKey) || !/^[zy]$/i.test(event.key)) return;
  event.preventDefault();
  if (event.shiftKey || /y/i.test(event.key)) draft.redo();
  else draft.undo();
}

export function startTools(draft, url, inForceOn) {
  const actions = {
    undo: draft.undo,
    redo: draft.redo,
    reset: () => draft.lay(draft.base),
    copy: () => copyDay(draft, inForceOn),
    "rows-in": () => paste(draft, byId("rows").value),
    "rows-out": () => {
      byId("rows").value = dayAsText(draft.kind, draft.ranges);
      byId("rows").select();
    },
  };
  for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
  byId("standing-list").addEventListener(
    "click",
    ({ target }) => target.dataset.withdraw && withdraw(url, target.dataset.withdraw),
  );
  document.addEventListener("keydown", (event) => undoByKey(draft, event));
}

export function showTools(draft) {
  const isClosed = draft.ranges.every((range) => range.locked);
  const usable = { undo: draft.canUndo, redo: draft.canRedo, reset: !isClosed, copy: !isClosed, "rows-in": !isClosed };
  for (const [id, isUsable] of Object.entries(usable)) byId(id).disabled = !isUsable;
}
