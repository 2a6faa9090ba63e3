// What a working width and a sinking rate cost, against the free plan.
import { audit, loadCase, solve } from "../../dist/index.js";
import { printHead, printRow, runParts, whole } from "./command.mjs";
import { hardCase } from "./hard-cases.mjs";

const METHODS = { "case-study": "two-stage", marvin: "static" };

const millions = (amount) => whole(amount / 1e6);
const percent = (share) => `${(100 * share).toFixed(1)}%`;

async function solved(name, mineable) {
  const spec = hardCase(name);
  const source = await loadCase({ ...spec, mines: spec.mines.map((mine) => ({ ...mine, mineable })) });
  const solution = await solve(source, { method: METHODS[name] });
  for (const { plan } of [solution, solution.conventional ?? solution]) {
    const [violation] = audit(source, plan);
    if (violation) throw new Error(`${name}: ${violation.message}`);
  }
  return solution;
}

/** Each measure in the branch that does worst by it. */
function shape({ training }) {
  const most = (key) => Math.max(...training.workings().map((row) => row[key]));
  const inWorkings = Math.min(...training.workings().map((row) => row.inWorkings));
  return [percent(inWorkings), percent(most("scraps")), most("mostPatches"), most("sinking")];
}

const SHAPE = ["in workings", "scraps", "most patches", "sinking (m)"];

/** One limit at a time, beside the plan that has none. */
async function cost(name, limits) {
  printHead(
    `The cost of mineability: ${name}`,
    "width (m)",
    "sinking rate (m a year)",
    "held-out NPV",
    "of the free plan's",
    ...SHAPE,
  );
  let free;
  for (const [width, sinkingRate] of [[], ...limits]) {
    const solution = await solved(name, width || sinkingRate ? { width, sinkingRate } : undefined);
    free ??= solution.heldOut.npv.mean;
    const { mean } = solution.heldOut.npv;
    printRow(
      width ?? "none",
      sinkingRate ?? "none",
      millions(mean),
      percent(mean / free),
      ...shape(solution),
    );
  }
}

const NONE = undefined;
await runParts(
  {
    "cost-case-study": () =>
      cost("case-study", [
        [50, 96],
        [100, 96],
        [100, 48],
      ]),
    "cost-marvin": () =>
      cost("marvin", [
        [60, 120],
        [90, 120],
        [90, NONE],
      ]),
  },
  process.argv.slice(2),
);
