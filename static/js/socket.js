// Websockets that reconnect by themselves, and the connection light that they share.
import { byId } from "./dom.js";

const FIRST_RETRY_MS = 300;
const LONGEST_RETRY_MS = 5000;
const isOpen = new Map();

export const connected = () => [...isOpen.values()].every(Boolean);

function note(path, open) {
  isOpen.set(path, open);
  byId("connection").textContent = connected() ? "Live" : "Reconnecting";
  byId("connection").className = `pill ${connected() ? "good" : "bad"}`;
}

/** Calls `onMessage` with each message, and `onOpen` on every connection so that the page can catch up. */
export function listen(path, onMessage, onOpen = () => {}, retryMs = FIRST_RETRY_MS) {
  const socket = new WebSocket(`${location.origin.replace("http", "ws")}${path}`);
  socket.onmessage = (event) => onMessage(JSON.parse(event.data));
  socket.onopen = () => {
    retryMs = FIRST_RETRY_MS;
    note(path, true);
    onOpen();
  };
  socket.onclose = () => {
    note(path, false);
    const longer = Math.min(retryMs * 2, LONGEST_RETRY_MS);
    setTimeout(() => listen(path, onMessage, onOpen, longer), retryMs * (1 + Math.random() / 2));
  };
}
