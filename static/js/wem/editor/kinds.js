// What sets the four submissions apart. Names are those of the API.
// `tables` hold rows, `fields` one value for a range. A column or field with an `initial` value alone is no entry.

const price = (unit) => ({ name: "price", title: "Price", unit });
const MWH = { name: "mwh", title: "Quantity", unit: "MWh", aliases: ["mwh", "qty", "energy"], isQuantity: true };
const MW = { name: "mw", title: "Quantity", unit: "MW", aliases: ["mw", "qty"], isQuantity: true };
const choice = (name, title, choices) => ({ name, title, choices, initial: choices[0][0] });

const bilateral = ({ buyers }) => ({
  unit: "MWh",
  tables: [
    {
      name: "sales",
      title: "Sales",
      columns: [{ name: "buyer", title: "Buyer", choices: [["", ""], ...buyers] }, MWH],
    },
  ],
  fields: [],
});

const stem = ({ dual_fuel }) => ({
  unit: "MWh",
  tables: [
    { name: "supply", title: "Supply", aliases: ["offer", "sell"], columns: [price("$/MWh"), MWH] },
    { name: "demand", title: "Demand", aliases: ["bid", "buy"], columns: [price("$/MWh"), MWH], falls: true },
  ],
  fields: dual_fuel.length ? [{ name: "on_liquid_fuel", title: "On liquid fuel", members: dual_fuel }] : [],
});

const balancing = ({ fuels, purposes, ramp }) => ({
  unit: "MW",
  tables: [
    {
      name: "tranches",
      title: "Tranches",
      columns: [price("$/MWh"), MW, choice("fuel", "Fuel", fuels), choice("purpose", "Purpose", purposes)],
      remainder: "unavailable_mw",
    },
  ],
  fields: [
    {
      name: "ramp_mw_per_minute",
      title: "Ramp rate limit",
      unit: "MW/min",
      aliases: ["ramp", "ramprate"],
      initial: ramp,
    },
    { name: "unavailable_mw", title: "Unavailable", unit: "MW", omitted: "0" },
  ],
});

const lfas = ({ is_portfolio }) => ({
  unit: "MW",
  tables: [
    { name: "up", title: "Upwards", aliases: ["raise", "upward"], columns: [price("$/MW"), MW] },
    { name: "down", title: "Downwards", aliases: ["lower", "downward"], columns: [price("$/MW"), MW] },
  ],
  fields: (is_portfolio ? ["up", "down"] : []).map((way) => ({
    name: `backup_${way}_price`,
    title: `Backup ${way} price`,
    unit: "$/MW",
  })),
});

export const kindOf = (name, options) => ({ bilateral, stem, balancing, lfas })[name](options);

export const heading = ({ title, unit }) => (unit ? `${title} (${unit})` : title);
