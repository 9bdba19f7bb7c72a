// Refreshes a WEM page's `data-live` parts after each step of that market, which need not move the clock.
import { listen } from "../socket.js";

const SPREAD_MS = 1000;
const SHARED_PAGE_MS = 2500; // for so long, a visitor with no session may be given a copy from before the step
let again;

function refresh() {
  document.dispatchEvent(new CustomEvent("market:moved", { detail: { delayMs: Math.random() * SPREAD_MS } }));
}

if (document.querySelector("[data-live]")) {
  listen("/ws/wem/events/", () => {
    refresh();
    clearTimeout(again);
    again = setTimeout(refresh, SHARED_PAGE_MS);
  });
}
