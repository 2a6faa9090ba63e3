// The cases on which forks are judged, other than those whose best policy is known.
import { readFileSync } from "node:fs";
import { loadCase } from "../../dist/index.js";
import { range } from "../support/dice.mjs";
import { outsideData } from "./command.mjs";

const read = (path) => JSON.parse(readFileSync(new URL(path, import.meta.url), "utf8"));

/** The same case with `uncertain(price)` in place of each price. */
const withPrices = (spec, uncertain) =>
  loadCase({
    ...spec,
    prices: Object.fromEntries(Object.entries(spec.prices).map(([name, price]) => [name, uncertain(price)])),
  });

const wandering = (start) => ({ start, reversion: 0.05, volatility: 0.2 });

function marvin() {
  const spec = read("../cases/marvin.json");
  spec.mines[0].deposit.file = outsideData("marvin-simulated", "marvin-30.csv.gz");
  return spec;
}

export const FORK_CASES = {
  teaching: () => loadCase("teaching"),
  "case-study": () => loadCase("case-study"),
  babbitt: () => loadCase(outsideData("babbitt", "case.json")),
  // From year 3 on, both metals are 30% dearer in every other realization, and 30% cheaper in the rest.
  "marvin-revealed": () =>
    withPrices(marvin(), (price) => ({
      paths: range(30).map((path) => range(20).map((year) => price * (year < 2 ? 1 : path % 2 ? 1.3 : 0.7))),
    })),
  "marvin-wandering": () => withPrices(marvin(), wandering),
  "teaching-wandering": () => withPrices(read("../../data/teaching.json"), wandering),
};
