// The market clock in the top bar. It runs on between messages, and tells the page when the market moves.
import { byId, pageData } from "./dom.js";
import { INTERVAL_MS, clockFace, marketDay, number, timeOfDay } from "./format.js";
import { connected, listen } from "./socket.js";

const TICK_MS = 100;
const SPREAD_MS = byId("unread") ? 5000 : 30_000; // users who are signed in come first
const SHIFT_MS = Number(byId("clock").dataset.shiftHours ?? 0) * 3600 * 1000; // on pages that keep another time
let state = pageData("clock-state");
let heardAt = performance.now();

/** The market time, in milliseconds. */
export function marketNow() {
  const heard = Date.parse(state.now);
  if (state.paused || state.skip_to) return heard;
  const running = heard + (performance.now() - heardAt) * state.speed;
  return state.limit ? Math.min(running, Date.parse(state.limit)) : running;
}

function pace() {
  if (state.skip_to) return "Fast-forward";
  return state.paused ? "Paused" : `${number(state.speed, state.speed % 1 ? 1 : 0)}×`;
}

function showState() {
  byId("pace").hidden = !state.sandbox;
  byId("pace").textContent = pace();
  byId("pace").className = `pill ${state.paused ? "warn" : "muted"}`;
  const isLongSkip = state.skip_to && Date.parse(state.skip_to) - Date.parse(state.now) > INTERVAL_MS;
  byId("skip").hidden = !isLongSkip;
  if (!isLongSkip) return;
  const arrival = Date.parse(state.skip_to) + SHIFT_MS;
  const target = `${marketDay(arrival)} ${timeOfDay(arrival)}`;
  byId("skip").querySelector("label").textContent = `Fast-forwarding to ${target}: ${number(state.progress * 100)}%`;
  byId("skip-bar").value = state.progress;
}

const showTime = () => (byId("clock").textContent = clockFace(marketNow() + SHIFT_MS));

const signature = ({ now, limit, paused, speed, skip_to }) =>
  JSON.stringify([limit ?? Math.floor(Date.parse(now) / INTERVAL_MS), paused, speed, skip_to]);

/** Every open page hears of an interval at once. Each waits a random part of it before asking the server for more. */
function turnInCrowd() {
  return state.paused || state.skip_to ? 0 : (Math.random() * SPREAD_MS) / Math.max(state.speed, 1);
}

listen("/ws/clock/", (message) => {
  const moved = !message.sandbox || signature(message) !== signature(state);
  state = message;
  heardAt = performance.now();
  showState();
  if (moved) document.dispatchEvent(new CustomEvent("market:moved", { detail: { delayMs: turnInCrowd() } }));
});
showState();
showTime();
setInterval(() => connected() && showTime(), TICK_MS);
