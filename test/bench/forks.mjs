// What forks earn on held-out realizations: the static plan beside `dynamic` and `adaptive`, which both grow from it.
// node test/bench/forks.mjs [known] [placebo] [mines] [--effort quick] [--seeds 1,2,3,4,5] [--case NAME]
//   [--plans FOLDER] [--adaptive-only]
// With --plans, each seed's static plan is kept in that folder, and is not solved again.
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { evaluate, loadCase, loadPlan, savePlan, solve } from "../../dist/index.js";
import { pairedGain } from "../../dist/support/statistics.js";
import { mean, range } from "../support/dice.mjs";
import { optionCase } from "../support/option-case.mjs";
import { useThisThread } from "../support/this-thread.mjs";
import { printHead, printRow, runParts } from "./command.mjs";
import { FORK_CASES } from "./fork-cases.mjs";

const USUAL = [
  "teaching",
  "case-study",
  ...(process.env.OREBRANCH_DATA ? ["babbitt", "marvin-revealed", "marvin-boom"] : []),
];
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    effort: { type: "string", default: "quick" },
    seeds: { type: "string", default: "1,2,3,4,5" },
    case: { type: "string", multiple: true, default: USUAL },
    plans: { type: "string" },
    "adaptive-only": { type: "boolean" },
  },
});
const { effort } = values;
// On one thread, the processor time of a solve is its own.
useThisThread();

const millions = (amount) => (amount === undefined ? "-" : (amount / 1e6).toFixed(1));
const withInterval = ({ mean, low, high }) =>
  low === high ? "0" : `${millions(mean)} (${millions(low)} to ${millions(high)})`;
const npvs = ({ realizations }) => realizations.map(({ npv }) => npv);
const years = ({ forks }) => forks.map(({ period }) => period).join(", ") || "-";

async function staticPlan(source, name, seed) {
  const file = values.plans && join(values.plans, `${name}-${effort}-${seed}.json`);
  if (file && existsSync(file)) return loadPlan(file);
  const { plan } = await solve(source, { method: "static", effort, seed });
  if (file) {
    mkdirSync(values.plans, { recursive: true });
    await savePlan(plan, file);
  }
  return plan;
}

async function grown(source, method, from, seed) {
  if (method === "dynamic" && values["adaptive-only"]) return null;
  const began = process.cpuUsage();
  const solution = await solve(source, { method, from, effort, seed });
  return { ...solution, seconds: (process.cpuUsage(began).user / 1e6).toFixed(1) };
}

async function threeWays(source, name, seed) {
  const from = await staticPlan(source, name, seed);
  const fixed = evaluate(source, from, { on: "heldOut" });
  return {
    fixed,
    dynamic: await grown(source, "dynamic", from, seed),
    adaptive: await grown(source, "adaptive", from, seed),
  };
}

async function known() {
  printHead(
    `Where the best policy is known: held-out mean NPV in US$M, ${effort} effort`,
    "case",
    "cost",
    "static",
    "dynamic",
    "adaptive",
    "best",
    "share of the gap",
    "forks in years",
    "seconds, dynamic and adaptive",
  );
  for (const [kind, costs] of Object.entries({ price: [600, 650, 750], grade: [550, 600, 700] }))
    for (const cost of costs) {
      const exact = optionCase(kind, { cost: cost * 1e6 });
      const { fixed, dynamic, adaptive } = await threeWays(await loadCase(exact.spec), `${kind}-${cost}`, 1);
      const means = [fixed, dynamic?.heldOut, adaptive.heldOut].map((own) => own?.npv.mean);
      const share = `${Math.round((100 * (means[2] - exact.fixed)) / (exact.best - exact.fixed))}%`;
      printRow(
        kind,
        cost,
        ...[...means, exact.best].map(millions),
        share,
        years(adaptive),
        `${dynamic?.seconds ?? "-"}, ${adaptive.seconds}`,
      );
    }
}

async function placebo() {
  let forked = 0;
  for (const seed of range(10)) {
    const source = await loadCase(optionCase("placebo", { cost: 600e6, seed, heldOut: 2 }).spec);
    forked += Math.min(1, (await solve(source, { method: "adaptive", effort, seed })).forks.length);
  }
  console.log(`\nWhere the past says nothing, adaptive forks on ${forked} of 10 seeds.`);
}

/** Where a price is high or low by turns, each held-out orebody is valued at both, which takes that luck out of the interval. */
async function atBothPrices(source, plans) {
  const swapped = Object.entries(source.spec.prices).map(([name, { paths }]) => [
    name,
    { paths: paths.map((_, path) => paths[path ^ 1]) },
  ]);
  const sources = [source, await loadCase({ ...source.spec, prices: Object.fromEntries(swapped) })];
  const [before, after] = plans.map((plan) => {
    const both = sources.map((own) => npvs(evaluate(own, plan, { on: "heldOut" })));
    return both[0].map((npv, orebody) => mean([npv, both[1][orebody]]));
  });
  return withInterval(pairedGain(before, after));
}

async function mines() {
  printHead(
    `Held-out NPV in US$M, ${effort} effort`,
    "case",
    "seed",
    "static",
    "dynamic gains",
    "its forks",
    "adaptive gains",
    "its forks",
    "at both prices",
    "seconds, dynamic and adaptive",
  );
  for (const name of values.case) {
    if (!Object.hasOwn(FORK_CASES, name))
      throw new Error(`--case is one of ${Object.keys(FORK_CASES).join(", ")}.`);
    const source = await FORK_CASES[name]();
    const isRevealed = Object.values(source.spec.prices).every(({ paths }) => paths);
    for (const seed of values.seeds.split(",").map(Number)) {
      const { fixed, dynamic, adaptive } = await threeWays(source, name, seed);
      const gains = [dynamic, adaptive].flatMap((own) =>
        own ? [withInterval(pairedGain(npvs(fixed), npvs(own.heldOut))), years(own)] : ["-", "-"],
      );
      const both =
        isRevealed && adaptive.forks.length > 0
          ? await atBothPrices(source, [fixed.plan, adaptive.plan])
          : "-";
      printRow(
        name,
        seed,
        millions(fixed.npv.mean),
        ...gains,
        both,
        `${dynamic?.seconds ?? "-"}, ${adaptive.seconds}`,
      );
    }
  }
}

await runParts({ known, placebo, mines }, positionals);
