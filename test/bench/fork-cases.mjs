// The cases on which forks are judged, other than those whose best policy is known.
import { loadCase } from "../../dist/index.js";
import { range } from "../support/dice.mjs";
import { softCase } from "./hard-cases.mjs";

const specOf = async (name) => (name === "teaching" ? (await loadCase(name)).spec : softCase(name));

/** A case with `uncertain(price)` in place of each price. */
const withPrices = (name, uncertain) => async () => {
  const spec = await specOf(name);
  const prices = Object.entries(spec.prices).map(([metal, price]) => [metal, uncertain(price)]);
  return loadCase({ ...spec, prices: Object.fromEntries(prices) });
};

const wandering = (start) => ({ start, reversion: 0.05, volatility: 0.2 });

/** From year 3 on, the price is `high` times today's in every other realization, and `low` times in the rest. */
const revealed = (high, low) => (price) => ({
  paths: range(30).map((path) => range(20).map((year) => price * (year < 2 ? 1 : path % 2 ? high : low))),
});

export const FORK_CASES = {
  teaching: () => loadCase("teaching"),
  "case-study": () => loadCase("case-study"),
  babbitt: () => loadCase(softCase("babbitt")),
  "marvin-revealed": withPrices("marvin", revealed(1.3, 0.7)),
  "marvin-boom": withPrices("marvin", revealed(2, 0.7)),
  "teaching-wandering": withPrices("teaching", wandering),
  "case-study-wandering": withPrices("case-study", wandering),
  "babbitt-wandering": withPrices("babbitt", wandering),
  "marvin-wandering": withPrices("marvin", wandering),
};
