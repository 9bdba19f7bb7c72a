// Keeps each element marked `data-live` up to date: when the market moves, the page is fetched again, once.
import { throttled } from "./timing.js";

const REFRESH_GAP_MS = 1000;
let pressing = false;
let missed = false;

async function refresh() {
  const parts = document.querySelectorAll("[data-live]");
  missed = document.hidden; // a tab out of sight catches up when it is shown
  if (!parts.length || missed) return;
  const response = await fetch(location.href).catch(() => null);
  if (!response?.ok || response.redirected) return;
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  missed = pressing; // replacing a button between press and release would lose the click
  if (missed) return;
  for (const part of parts) replace(part, page.getElementById(part.id));
  document.dispatchEvent(new Event("live:refreshed"));
}

/** Swaps a part's content, keeping the focus and how far its tables were scrolled. */
function replace(part, fresh) {
  if (!fresh) return;
  const focusedId = part.contains(document.activeElement) && document.activeElement.id;
  const scrolled = [...part.querySelectorAll(".scroll")].map((table) => table.scrollLeft);
  part.replaceChildren(...fresh.childNodes);
  part.querySelectorAll(".scroll").forEach((table, index) => (table.scrollLeft = scrolled[index] ?? 0));
  if (focusedId) document.getElementById(focusedId)?.focus({ preventScroll: true });
}

const refreshSoon = throttled(refresh, REFRESH_GAP_MS);

function release() {
  pressing = false;
  if (missed) refreshSoon();
}

document.addEventListener("market:moved", (event) => setTimeout(refreshSoon, event.detail?.delayMs));
document.addEventListener("visibilitychange", release);
document.addEventListener("pointerdown", () => (pressing = true));
document.addEventListener("pointerup", release);
document.addEventListener("pointercancel", release);
