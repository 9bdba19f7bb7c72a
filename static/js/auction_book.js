// Adds, links and removes the rows of an auction's bid form, and totals each side.
import { dollars } from "./format.js";

const TOTAL_LABELS = { bids: "The most that you could pay", offers: "The least that you get if all sell" };

const ACTIONS = {
  add(side) {
    const count = side.querySelector("[name$=TOTAL_FORMS]");
    const template = side.querySelector("template");
    const row = template.content.firstElementChild.cloneNode(true);
    for (const field of row.querySelectorAll("[name]")) {
      field.name = field.name.replace("__prefix__", count.value);
      field.removeAttribute("id");
    }
    count.value = Number(count.value) + 1;
    template.before(row);
    row.querySelector("select").focus();
  },
  link(side, row) {
    const legs = row.querySelector(".legs");
    const leg = legs.appendChild(legs.firstElementChild.cloneNode(true));
    leg.value = "";
    leg.focus();
  },
  remove: (side, row) => row.remove(), // the server skips a row that sends nothing
};

function showTotal(side) {
  const value = (row, name) => Number(row.querySelector(`[name$=${name}]`).value);
  const rows = [...side.querySelectorAll(".order")];
  const total = rows.reduce((sum, row) => sum + value(row, "units") * value(row, "price"), 0);
  side.querySelector("output").textContent = total ? `${TOTAL_LABELS[side.dataset.side]}: ${dollars(total)}` : "";
}

for (const side of document.querySelectorAll("[data-side]")) {
  side.addEventListener("click", ({ target }) => {
    ACTIONS[target.dataset.do]?.(side, target.closest(".order"));
    showTotal(side);
  });
  side.addEventListener("input", () => showTotal(side));
  showTotal(side);
}
