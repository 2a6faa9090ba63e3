// What a plan that reacts earns over the static plan that it grew from.
// node test/bench/reacting.mjs [known] [copper] [mines] [--effort standard] [--seeds 1,2,3,4,5] [--case NAME]
import { parseArgs } from "node:util";
import { audit, evaluate, loadCase, loadPlan, solve } from "../../dist/index.js";
import { goBackward } from "../../dist/mine/reacting/backward.js";
import { OPTIONS } from "../../dist/mine/reacting/reacting-plan.js";
import { copperMine, PUBLISHED } from "../support/brennan-schwartz.mjs";
import { mean, range } from "../support/dice.mjs";
import { reactingCase } from "../support/reacting-case.mjs";
import { outsideData, printHead, printRow, runParts } from "./command.mjs";

/** A case whose prices wander about their values, which stay their means. */
const wandering = (file, volatilities) => async () => {
  const { published, ...spec } = (await loadCase(file())).spec;
  const prices = Object.entries(spec.prices).map(([name, start]) => [
    name,
    { start, centre: "mean", reversion: 0.05, volatility: volatilities[name] },
  ]);
  return loadCase({ ...spec, prices: Object.fromEntries(prices) });
};

const CASES = {
  replica: wandering(() => "replica", { copperPrice: 0.25, goldPrice: 0.18 }),
  babbitt: wandering(() => outsideData("mines", "babbitt.json"), { copperPrice: 0.25 }),
  "marvin-prices": () => loadCase(outsideData("mines", "marvin-prices.json")),
  "marvin-crash": () => loadCase(outsideData("mines", "marvin-crash.json")),
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    effort: { type: "string", default: "standard" },
    seeds: { type: "string", default: "1,2,3,4,5" },
    case: {
      type: "string",
      multiple: true,
      default: process.env.OREBRANCH_DATA ? Object.keys(CASES) : ["replica"],
    },
  },
});
const { effort } = values;

const millions = (amount) => (amount / 1e6).toFixed(1);
const withInterval = ({ mean, low, high }) => `${millions(mean)} (${millions(low)} to ${millions(high)})`;

/** An adaptive solve, with the seconds that it took in all, and until its static plan was made. */
async function timed(source, seed) {
  const began = performance.now();
  const seconds = () => (performance.now() - began) / 1000;
  let untilStatic = null;
  const onProgress = ({ stage }) => {
    if (stage === "candidates" || stage === "branches") untilStatic ??= seconds();
  };
  const solution = await solve(source, { method: "adaptive", effort, seed, onProgress });
  return { ...solution, times: [untilStatic, seconds()] };
}

async function known() {
  printHead(
    `Where the best policy is known: held-out mean NPV in US$M, ${effort} effort`,
    "option",
    "cost",
    "best fixed plan",
    "adaptive",
    "best policy",
    "share of the gap",
    "forks",
  );
  const sizes = {
    closure: [45, 75, 95],
    suspension: [60, 75, 85],
    pushback: [300, 450, 650],
    "cut-off": [60, 100, 150],
  };
  for (const [kind, costs] of Object.entries(sizes))
    for (const cost of costs) {
      const { spec, fixed, best } = reactingCase(kind, cost);
      const { heldOut, forks } = await solve(await loadCase(spec), { method: "adaptive", effort });
      const share = `${Math.round((100 * (heldOut.npv.mean - fixed)) / (best - fixed))}%`;
      printRow(kind, cost, ...[fixed, heldOut.npv.mean, best].map(millions), share, forks.length);
    }
}

function copper() {
  const [futures, prices] = [10_000, Object.keys(PUBLISHED).map(Number).sort()];
  const found = prices.map((price) =>
    mean([...goBackward(copperMine(price, { futures, stepsAYear: 3, years: 60 }), range(futures)).earned]),
  );
  printHead(
    "Brennan and Schwartz's open mine, in US$M",
    "US$ a pound",
    ...prices.map((price) => price.toFixed(2)),
  );
  printRow("published", ...prices.map((price) => PUBLISHED[price].toFixed(2)));
  printRow("the backward step", ...found.map((value) => value.toFixed(2)));
  printRow(
    "difference",
    ...found.map((value, index) => `${(100 * (value / PUBLISHED[prices[index]] - 1)).toFixed(1)}%`),
  );
}

async function mines() {
  printHead(
    `Mean NPV in US$M, in the outlook or else held out, ${effort} effort`,
    "case",
    "seed",
    "static",
    "adaptive",
    "gain (95% interval)",
    ...OPTIONS,
    "with foresight",
    "forks",
    "standard error",
    "seconds, static and adaptive",
  );
  for (const name of values.case) {
    if (!Object.hasOwn(CASES, name)) throw new Error(`--case is one of ${Object.keys(CASES).join(", ")}.`);
    const source = await CASES[name]();
    for (const seed of values.seeds.split(",").map(Number)) {
      const adaptive = await timed(source, seed);
      const { outlook, gain, options, foresight, forks } = adaptive;
      const [violation] = audit(source, adaptive.plan);
      if (violation) throw new Error(`${name}, seed ${seed}: ${violation.message}`);
      const [{ npv }, gained] = [outlook ?? adaptive.heldOut, gain.outlook ?? gain.npv.heldOut];
      printRow(
        name,
        seed,
        millions(npv.mean - gained.mean),
        millions(npv.mean),
        withInterval(gained),
        ...OPTIONS.map((kind) => options.find(({ option }) => option === kind)).map((own) =>
          own ? millions(own.gain.mean) : "-",
        ),
        foresight ? millions(foresight.mean) : "-",
        forks.length,
        outlook ? `${((100 * outlook.standardError) / outlook.npv.mean).toFixed(1)}%` : "-",
        adaptive.times.map((seconds) => seconds.toFixed(0)).join(", "),
      );
    }
    if (name !== "marvin-prices") continue;
    const { outlook } = evaluate(source, await loadPlan(outsideData("mines", "marvin-prices.plan.json")));
    printRow(name, "its saved plan", millions(outlook.npv.mean));
  }
}

await runParts({ known, copper, mines }, positionals);
