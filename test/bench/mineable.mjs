// What plans that can be dug are worth, beside the conventional and the free plan.
import { audit, loadCase, solve } from "../../dist/index.js";
import { printHead, printRow, runParts, whole } from "./command.mjs";
import { hardCase } from "./hard-cases.mjs";

const CASES = {
  "case-study": { method: "two-stage", width: 100, sinkingRate: 96 },
  babbitt: { method: "static", width: 150, sinkingRate: 100 },
  marvin: { method: "dynamic", width: 90, sinkingRate: 120 },
};

const millions = (amount) => whole(amount / 1e6);
const percent = (share) => `${(100 * share).toFixed(1)}%`;

async function solved(name, mineable, options = {}) {
  const spec = hardCase(name);
  const source = await loadCase({ ...spec, mines: spec.mines.map((mine) => ({ ...mine, mineable })) });
  const began = performance.now();
  const solution = await solve(source, { method: CASES[name].method, ...options });
  const seconds = (performance.now() - began) / 1000;
  for (const { plan } of [solution, solution.conventional ?? solution]) {
    const [violation] = audit(source, plan);
    if (violation) throw new Error(`${name}: ${violation.message}`);
  }
  return { ...solution, seconds };
}

/** Each measure in the branch that does worst by it. */
function shape({ training }) {
  const most = (key) => Math.max(...training.workings().map((row) => row[key]));
  const inWorkings = Math.min(...training.workings().map((row) => row.inWorkings));
  return [percent(inWorkings), percent(most("scraps")), most("mostPatches"), most("sinking")];
}

const SHAPE = ["in workings", "scraps", "most patches", "sinking (m)"];

async function plans(seed = 1) {
  printHead(
    `Seed ${seed}`,
    "case",
    "held-out NPV",
    "conventional",
    "gain (95% interval)",
    "pushbacks",
    ...SHAPE,
    "seconds",
  );
  for (const [name, { width, sinkingRate }] of Object.entries(CASES)) {
    const solution = await solved(name, { width, sinkingRate }, { seed });
    const { heldOut, conventional, plan, seconds } = solution;
    const { mean, low, high } = conventional.gain.heldOut;
    const [gain, from, to] = [mean, low, high].map((amount) =>
      percent(amount / conventional.heldOut.npv.mean),
    );
    const values = [heldOut.npv.mean, conventional.heldOut.npv.mean].map(millions);
    printRow(
      name,
      ...values,
      `${gain} (${from} to ${to})`,
      Object.values(plan.pushbacks)[0].length,
      ...shape(solution),
      whole(seconds),
    );
  }
}

/** One limit at a time, beside the plan that has none. */
async function cost(name, limits) {
  printHead(
    `The cost of mineability: ${name}`,
    "width (m)",
    "sinking rate (m a year)",
    "held-out NPV",
    "of the free plan's",
    ...SHAPE.slice(2),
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
      ...shape(solution).slice(2),
    );
  }
}

const NONE = undefined;
await runParts(
  {
    plans: () => plans(),
    "cost-case-study": () =>
      cost("case-study", [
        [50, 96],
        [100, NONE],
        [100, 48],
        [150, 96],
      ]),
    "cost-marvin": () =>
      cost("marvin", [
        [60, 120],
        [90, NONE],
      ]),
  },
  process.argv.slice(2),
);
