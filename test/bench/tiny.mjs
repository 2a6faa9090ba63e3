// The solver against exact optima on tiny cases: HiGHS for linear ones, brute force for those with a stockpile.
// node test/bench/tiny.mjs [--cases 100] [--first 1] [--effort standard] [--kind linear|deeper|stockpile]
// "linear" cases have 7 blocks, "deeper" ones 9 or 10, and "stockpile" ones 6.
import { parseArgs } from "node:util";
import { EXACT, KINDS, tinyTrial } from "../support/tiny.mjs";

const { values } = parseArgs({
  options: {
    cases: { type: "string", default: "100" },
    first: { type: "string", default: "1" },
    effort: { type: "string", default: "standard" },
    kind: { type: "string", multiple: true, default: KINDS },
  },
});
const percent = (share) => `${(100 * share).toFixed(4)}%`;

const table = {};
for (const kind of values.kind) {
  if (!KINDS.includes(kind)) throw new Error(`--kind is one of ${KINDS.join(", ")}.`);
  const [gaps, margins] = [[], []];
  for (let index = 0; index < Number(values.cases); index++) {
    const { seed, gap, optimum, solution } = await tinyTrial(
      kind,
      Number(values.first) + index,
      values.effort,
    );
    if (Math.abs(gap) > EXACT)
      console.log(`${kind} case ${seed}: ${percent(gap)} below ${optimum.toFixed(2)}`);
    gaps.push(gap);
    if (solution.bound !== null) margins.push((solution.bound - optimum) / Math.max(1, Math.abs(optimum)));
  }
  table[kind] = {
    cases: gaps.length,
    optimal: gaps.filter((gap) => gap <= EXACT).length,
    "within 0.5%": gaps.filter((gap) => gap <= 0.005).length,
    "worst gap": percent(Math.max(0, ...gaps)),
    "with a bound": margins.length,
    "bound too low": margins.filter((margin) => margin < -EXACT).length,
  };
}
console.table(table);
