// Keeps the intervals that were changed, and how they are to be sent, for as long as the browser's tab lives.
import { INTERVALS, NUMBERS } from "./times.js";

export function keep(key, draft, form) {
  const changed = NUMBERS.filter(draft.isChanged);
  const offers = [...new Set(changed.map((number) => draft.day[number - 1]))];
  const places = changed.map((number) => [number, offers.indexOf(draft.day[number - 1])]);
  const kept = { offers, places, selected: draft.selected, sending: Object.fromEntries(new FormData(form)) };
  try {
    if (changed.length) sessionStorage.setItem(key, JSON.stringify(kept));
    else sessionStorage.removeItem(key);
  } catch {
    // Storage is full or switched off. The page still holds the draft.
  }
}

function read(key) {
  try {
    return JSON.parse(sessionStorage.getItem(key));
  } catch {
    return null;
  }
}

/** Says whether there was a draft. */
export function restore(key, draft, form) {
  const kept = read(key);
  if (!kept) return false;
  const blank = draft.base[0];
  const fits = (offer) => Object.keys(blank).every((name) => name in offer);
  if (!kept.offers.every(fits)) return false; // the facility's standing data has changed its fields
  const day = Array(INTERVALS);
  for (const [number, index] of kept.places) day[number - 1] = kept.offers[index];
  draft.day = draft.day.map((offer, index) => day[index] ?? offer);
  draft.selected = kept.selected;
  for (const [name, value] of Object.entries(kept.sending)) if (form.elements[name]) form.elements[name].value = value;
  return true;
}
