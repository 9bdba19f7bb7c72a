// Refreshes the page's live parts while an import is under way, even if the market is paused.
const POLL_MS = 1500;

setInterval(() => {
  if (document.querySelector("[data-unfinished]")) document.dispatchEvent(new Event("market:moved"));
}, POLL_MS);
