// Sets the paper's search, in the full library and in the core alone, beside the default search.
// usage: node test/bench/paper-search.mjs [full] [core]
import * as core from "../../dist/core/index.js";
import { audit, evaluate, loadCase, solve } from "../../dist/index.js";
import { printHead, printRow, runParts, whole } from "./command.mjs";
import { hardCase } from "./hard-cases.mjs";

const METHODS = ["two-stage", "static", "dynamic"];
const SEEDS = [1, 2, 3];
const millions = (amount) => (amount / 1e6).toFixed(1);
const signed = (share) => `${share < 0 ? "" : "+"}${(100 * share).toFixed(1)}%`;
const spanOf = (values, format) =>
  [...new Set([Math.min(...values), Math.max(...values)].map(format))].join(" to ");

/** Every figure comes from the ledger, and not from the search that made the plan. */
async function judged(source, search, options) {
  const began = performance.now();
  const { plan } = await search(source, options);
  const seconds = (performance.now() - began) / 1000;
  const [violation] = audit(source, plan);
  if (violation) throw new Error(violation.message);
  const heldOut = evaluate(source, plan, { on: "heldOut" }).npv.mean;
  return { objective: evaluate(source, plan).objective, heldOut, seconds, forks: Boolean(plan.root.fork) };
}

async function full() {
  const columns = [
    "objective",
    "default's",
    "difference",
    "held-out NPV",
    "default's",
    "seconds",
    "default's",
  ];
  printHead("A greedy start and the paper's moves", "case", "method", ...columns);
  const outside = process.env.OREBRANCH_DATA ? ["marvin", "babbitt"] : [];
  for (const name of ["teaching", "case-study", ...outside]) {
    const source = await loadCase(outside.includes(name) ? hardCase(name) : name);
    for (const method of outside.includes(name) ? ["static"] : METHODS) {
      const paper = await judged(source, solve, { method, start: "greedy", paperMoves: true });
      const usual = await judged(source, solve, { method });
      const both = (key, format) => [paper, usual].map((run) => format(run[key]));
      const difference = signed(paper.objective / usual.objective - 1);
      printRow(
        name,
        method,
        ...both("objective", millions),
        difference,
        ...both("heldOut", millions),
        ...both("seconds", whole),
      );
    }
  }
}

async function coreAlone() {
  printHead(
    "The core on teaching",
    "method",
    "objective",
    "default's",
    "difference",
    "held-out NPV",
    "forks",
    "seconds",
  );
  const source = await loadCase("teaching");
  for (const method of METHODS) {
    const [runs, usual] = [[], []];
    for (const seed of SEEDS) {
      runs.push(await judged(source, core.solve, { method, seed }));
      usual.push(await judged(source, solve, { method, seed }));
    }
    const span = (list, key, format) =>
      spanOf(
        list.map((run) => run[key]),
        format,
      );
    printRow(
      method,
      span(runs, "objective", millions),
      span(usual, "objective", millions),
      spanOf(
        runs.map(({ objective }, index) => objective / usual[index].objective - 1),
        signed,
      ),
      span(runs, "heldOut", millions),
      `${runs.filter(({ forks }) => forks).length} of ${runs.length}`,
      span(runs, "seconds", whole),
    );
  }
}

await runParts({ full, core: coreAlone }, process.argv.slice(2));
