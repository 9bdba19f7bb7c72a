// The selected range's tables and fields. Each control's `data-path` is its dotted path within the range.
import { html } from "../../dom.js";
import { heading } from "./kinds.js";
import { blankRow, isBlank } from "./offers.js";
import { paste } from "./tools.js";

export const atPath = (path) => document.querySelector(`#offer [data-path="${CSS.escape(path)}"]`);

function control(part, value, attributes) {
  if (!part.choices) return html("input", { value, class: "n", autocomplete: "off", maxlength: 20, ...attributes });
  const isListed = part.choices.some(([choice]) => choice === value);
  const choices = isListed ? part.choices : [...part.choices, [value, value]];
  const options = choices.map(([choice, label]) =>
    html("option", { value: choice, selected: choice === value }, label),
  );
  return html("select", attributes, options);
}

function setCell(draft, table, index, name, input) {
  const rows = [...draft.range.offer[table.name]];
  rows[index] = { ...(rows[index] ?? blankRow(table)), [name]: input.value };
  const isLast = !atPath(`${table.name}.${index + 1}.${name}`);
  if (isLast && !isBlank(table, rows[index]))
    input.closest("tbody").append(rowOf(draft, table, blankRow(table), index + 1));
  draft.edit({ [table.name]: rows }, input.dataset.path);
}

/** Arrows keep to the column, and Enter starts the next row. */
function moveByKey(event, table, index, name) {
  const down = { ArrowDown: 1, ArrowUp: -1, Enter: event.shiftKey ? -1 : 1 }[event.key];
  if (!down || event.ctrlKey || event.metaKey || !event.target.matches("input")) return;
  event.preventDefault();
  const next = atPath(`${table.name}.${index + down}.${event.key === "Enter" ? table.columns[0].name : name}`);
  next?.focus();
  next?.select?.();
}

function pasteInto(event, draft, cursor) {
  const text = event.clipboardData.getData("text/plain");
  if (!/[\t\n]/.test(text.trim()) || draft.range.locked) return;
  event.preventDefault();
  paste(draft, text, cursor);
}

function removeRow(draft, table, index) {
  draft.edit({ [table.name]: draft.range.offer[table.name].filter((_, other) => other !== index) });
  atPath(`${table.name}.${index}.${table.columns[0].name}`)?.focus();
}

function rowOf(draft, table, row, index) {
  const { locked } = draft.range;
  const cells = table.columns.map((column, across) => {
    const attributes = {
      id: `cell-${table.name}-${index}-${column.name}`,
      "data-path": `${table.name}.${index}.${column.name}`,
      "aria-label": `${table.title} ${index + 1} ${column.title.toLowerCase()}`,
      disabled: locked,
      input: (event) => setCell(draft, table, index, column.name, event.target),
      keydown: (event) => moveByKey(event, table, index, column.name),
      paste: (event) => pasteInto(event, draft, { table, row: index, column: across }),
    };
    return html("td", {}, control(column, row[column.name], attributes));
  });
  const label = `Remove ${table.title.toLowerCase()} ${index + 1}`;
  const remove = { type: "button", class: "quiet", "aria-label": label, click: () => removeRow(draft, table, index) };
  return html("tr", {}, cells, html("td", { class: "remove" }, !locked && html("button", remove, "×")));
}

function tableOf(draft, table) {
  const { offer, locked } = draft.range;
  const rows = [...offer[table.name]];
  if (!locked && !(rows.length && isBlank(table, rows.at(-1)))) rows.push(blankRow(table));
  const headings = table.columns.map((column) => html("th", { class: !column.choices && "n" }, heading(column)));
  const lines = rows.map((row, index) => rowOf(draft, table, row, index));
  return html(
    "section",
    { "data-path": table.name, "aria-label": table.title, tabindex: -1 },
    html("h3", {}, table.title),
    html(
      "table",
      { class: "pairs" },
      html("thead", {}, html("tr", {}, headings, html("td", { class: "remove" }))),
      html("tbody", {}, lines),
    ),
    html("p", { class: "small total", id: `total-${table.name}` }),
  );
}

function membersOf(draft, field) {
  const { offer, locked } = draft.range;
  const change = ({ currentTarget }) => {
    const ticked = [...currentTarget.querySelectorAll(":checked")].map((box) => box.value);
    draft.edit({ [field.name]: ticked }, field.name);
  };
  const box = (code) =>
    html("input", { type: "checkbox", value: code, checked: offer[field.name].includes(code), disabled: locked });
  const boxes = field.members.map((code) => html("label", {}, box(code), code));
  const group = { class: "field", role: "group", "aria-label": field.title, "data-path": field.name, change };
  return html("div", group, html("span", {}, field.title), html("div", { class: "row" }, boxes));
}

function fieldOf(draft, field) {
  if (field.members) return membersOf(draft, field);
  const id = `field-${field.name}`;
  const input = ({ target }) => draft.edit({ [field.name]: target.value }, field.name);
  const attributes = { id, "data-path": field.name, disabled: draft.range.locked, placeholder: field.omitted, input };
  const label = html("label", { for: id }, heading(field));
  return html("div", { class: "field" }, label, control(field, draft.range.offer[field.name], attributes));
}

export function offerParts(draft) {
  const { tables, fields } = draft.kind;
  return [
    html(
      "div",
      { class: "pair-tables" },
      tables.map((table) => tableOf(draft, table)),
    ),
    html(
      "div",
      { class: "fields range-fields" },
      fields.map((field) => fieldOf(draft, field)),
    ),
  ];
}
