// What the editor and the quick rebid ask of the market. It judges every bid, so no rule is repeated in the browser.
import { post } from "../api.js";

const NO_VERSION = 0;

/** The JSON at an address, or null if there is none to be had. */
export async function get(url, query = {}) {
  try {
    const response = await fetch(`${url}?${new URLSearchParams(query)}`, { headers: { Accept: "application/json" } });
    return response.status === 200 ? await response.json() : null;
  } catch {
    return null;
  }
}

/** The state of a draft's bid. `query` may name a version as `bid`, or the version already `known`. */
export function stateOf({ state, bid }, query = {}, tradingDate = bid.trading_date) {
  const url = state.urls.state.replace(bid.trading_date, tradingDate);
  return get(url, { service: bid.service, direction: bid.direction, ...query });
}

export const basedOn = (state) => state.in_force?.id ?? NO_VERSION;

const submission = (draft, bid) => ({ participant: draft.state.unit.participant, bids: [bid] });

/** Judges the ranges as they are shown, so that each fault names a row of the grid. */
export async function check(draft, explanation) {
  const { body, errors } = await post("/api/v1/bids/check/", submission(draft, { ...draft.bid, explanation }));
  return { errors, warnings: body.warnings ?? [], isLate: errors.length ? null : Boolean(body.late_rebid) };
}

/** Refused with 409 if the bid in force is no longer the one that the draft is based on. */
export function send(draft, explanation) {
  return post("/api/v1/bids/", submission(draft, { ...draft.outgoing(), explanation, based_on: basedOn(draft.state) }));
}
