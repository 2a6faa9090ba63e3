import { loadCase, solve } from "../../dist/index.js";
import { useThisThread } from "./this-thread.mjs";
import { linearOptimum, tinyLinearCase } from "./tiny-linear.mjs";
import { stockpileOptimum, tinyStockpileCase } from "./tiny-stockpile.mjs";

/** A plan this close to the optimum, as a share of it, is the optimum but for rounding. */
export const EXACT = 1e-6;

const BENCHES = { linear: 2, deeper: 3 };
export const KINDS = [...Object.keys(BENCHES), "stockpile"];

/** Solves one tiny case with the solver and with its independent reference. */
export async function tinyTrial(kind, seed, effort = "standard") {
  const linear = kind !== "stockpile" && tinyLinearCase(seed, BENCHES[kind]);
  const spec = linear ? linear.spec : tinyStockpileCase(seed);
  const source = await loadCase(spec);
  const optimum = linear
    ? await linearOptimum(linear, source.clusters)
    : stockpileOptimum(spec, source.clusters);
  useThisThread();
  const solution = await solve(source, { method: "static", effort });
  return {
    seed,
    solution,
    optimum,
    gap: (optimum - solution.objective) / Math.max(1, Math.abs(optimum)),
  };
}
