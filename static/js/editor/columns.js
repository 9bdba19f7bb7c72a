// The quantities that a range holds. A column's `path` is its place in the range, as the market's errors name it.
import { BANDS } from "./ranges.js";

/** `aliases` are other headings that a spreadsheet may give it, AEMO's among them. */
const column = (path, title, aliases, optional = false) => ({ path, title, aliases, optional });

const AVAILABLE = column("max_avail_mw", "Available", ["maxavail", "availability", "avail"]);
const ENERGY = [
  AVAILABLE,
  column("ramp_up_mw_per_min", "Ramp up", ["rampuprate", "rocup"]),
  column("ramp_down_mw_per_min", "Ramp down", ["rampdownrate", "rocdown"]),
  column("fixed_load_mw", "Fixed load", ["fixed"], true),
  column("pasa_avail_mw", "PASA", ["pasaavail", "pasaavailability"], true),
  column("recall_hours", "Recall, h", ["recall", "recallperiod"], true),
];
const ENERGY_LIMIT = column("energy_limit_mwh", "Limit, MWh", ["energylimit"], true);
const FCAS = [
  AVAILABLE,
  column("enablement_min_mw", "Enable min", ["enablementmin"]),
  column("low_break_mw", "Low break", ["lowbreakpoint"]),
  column("high_break_mw", "High break", ["highbreakpoint"]),
  column("enablement_max_mw", "Enable max", ["enablementmax"]),
];

export const BAND_COLUMNS = Array.from({ length: BANDS }, (_, band) => {
  const aliases = ["bandavail", "bandmw", "avail", "b"].map((name) => `${name}${band + 1}`);
  return { ...column(`band_mw.${band}`, `Band ${band + 1}`, aliases), band };
});

/** The fields that a bid holds once for the whole day, beside its prices. */
export const DAY_FIELDS = {
  daily_energy_mwh: "Daily energy, MWh",
  "fast_start.min_load_mw": "Minimum load",
  "fast_start.t1_min": "T1",
  "fast_start.t2_min": "T2",
  "fast_start.t3_min": "T3",
  "fast_start.t4_min": "T4",
};

export function columnsOf(service, unit) {
  if (service !== "ENERGY") return [...FCAS, ...BAND_COLUMNS];
  return [...ENERGY, ...(unit.kind === "BIDIRECTIONAL" ? [ENERGY_LIMIT] : []), ...BAND_COLUMNS];
}

export const valueAt = (holder, path) => path.split(".").reduce((part, key) => part?.[key], holder) ?? null;

/** A copy of the range with one value changed. A blank band holds no MW. */
export function withValue(range, { path, band }, value) {
  return band == null ? { ...range, [path]: value } : { ...range, band_mw: range.band_mw.with(band, value ?? 0) };
}

/** A number if the text is one, null if it is blank, and otherwise the text, for the market to refuse. */
export function typed(text) {
  const plain = text
    .replace(/[$\s]/g, "")
    .replace("−", "-")
    .replace(/^\((.+)\)$/, "-$1")
    .replace(/,(?=\d{3}(\D|$))/g, "");
  if (!plain || plain === "-") return null;
  return /^[-+]?(\d+\.?\d*|\.\d+)$/.test(plain) ? Number(plain) : text;
}
