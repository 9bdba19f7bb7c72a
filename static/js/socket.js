// Websockets that reconnect by themselves, and the connection light that they share.
import { byId } from "./dom.js";

const FIRST_RETRY_MS = 300;
const LONGEST_RETRY_MS = 5000;
const SINCE_FIELDS = { "/ws/prices/": "interval_end", "/ws/price-revisions/": "revision", "/ws/notices/": "number" };
const isOpen = new Map();

export const connected = () => [...isOpen.values()].every(Boolean);

function note(path, open) {
  isOpen.set(path, open);
  byId("connection").textContent = connected() ? "Live" : "Reconnecting";
  byId("connection").className = `pill ${connected() ? "good" : "bad"}`;
}

/** Calls `onMessage` with each message, those missed while away too, and `onOpen` on every connection. */
export function listen(path, onMessage, onOpen = () => {}) {
  let retryMs = FIRST_RETRY_MS;
  let since;

  function receive(event) {
    const message = JSON.parse(event.data);
    since = message[SINCE_FIELDS[path]]; // a refusal has none, so the next connection starts afresh
    if (!message.errors) onMessage(message);
  }

  function connect() {
    const query = since ? `?since=${encodeURIComponent(since)}` : "";
    const socket = new WebSocket(`${location.origin.replace("http", "ws")}${path}${query}`);
    let openedAt = Infinity;
    socket.onmessage = receive;
    socket.onopen = () => {
      openedAt = performance.now();
      note(path, true);
      onOpen();
    };
    socket.onclose = () => {
      note(path, false);
      if (performance.now() - openedAt > LONGEST_RETRY_MS) retryMs = FIRST_RETRY_MS; // a full server closes at once
      setTimeout(connect, retryMs * (1 + Math.random() / 2));
      retryMs = Math.min(retryMs * 2, LONGEST_RETRY_MS);
    };
  }

  connect();
}
