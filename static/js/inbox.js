// Keeps the unread count in the header up to date, and the inbox itself if it is the page in view.
import { byId } from "./dom.js";
import { listen } from "./socket.js";

const MOST_SHOWN = 99;

listen("/ws/inbox/", ({ unread }) => {
  const count = byId("unread");
  count.hidden = !unread;
  count.textContent = unread > MOST_SHOWN ? `${MOST_SHOWN}+` : unread;
  count.setAttribute("aria-label", `${unread} unread`);
  if (byId("inbox")) document.dispatchEvent(new Event("market:moved"));
});
