// Variants of the benchmark cases with hard limits, and with finance.
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { outsideData } from "./command.mjs";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export function readCase(path, folder = dirname(path)) {
  const spec = JSON.parse(readFileSync(path, "utf8"));
  for (const { deposit } of spec.mines) if (deposit.file) deposit.file = resolve(folder, deposit.file);
  return spec;
}

const CASES = {
  "case-study": {
    spec: () => readCase(here("../../data/case-study.json")),
    chain: ["mill", "stockpile", "sulphide heap leach", "sulphide dump leach"],
    finance: { capital: 4e8, fixedCost: 4e7, closureCost: 6e7, tax: { rate: 0.3, depreciationYears: 10 } },
  },
  babbitt: {
    spec: () => readCase(outsideData("babbitt", "case.json")),
    chain: ["mill", "stockpile", "dump"],
    finance: { capital: 2e9, fixedCost: 2.5e8, closureCost: 3e8, tax: { rate: 0.3, depreciationYears: 10 } },
  },
  marvin: {
    spec: () => readCase(here("../cases/marvin.json"), outsideData("marvin-simulated")),
    chain: ["mill", "stockpile", "dump"],
    finance: { capital: 2e8, fixedCost: 3e7, closureCost: 4e7, tax: { rate: 0.3, depreciationYears: 10 } },
  },
};

export const CASE_NAMES = Object.keys(CASES);

/** A case as it is published, with soft limits. Babbitt and Marvin need OREBRANCH_DATA. */
export const softCase = (name) => CASES[name].spec();

/** A case in which each location of a chain overflows to the next. */
export function withOverflow(spec, chain) {
  const locations = spec.locations.map((location) => {
    const next = chain.includes(location.name) && chain[chain.indexOf(location.name) + 1];
    return next ? { ...location, overflowTo: next } : location;
  });
  return { ...spec, locations };
}

/** A case whose mill overflows to its stockpile, and on to its leach pads or its dump. */
export const hardCase = (name) => withOverflow(softCase(name), CASES[name].chain);

/** The same, with assumed capital, fixed cost, closure and tax. */
export const financedCase = (name) => ({ ...hardCase(name), finance: CASES[name].finance });
