// Measures hard limits and finance, and prints Markdown tables.
// usage: node test/bench/money.mjs [overflow] [speed]
import { annealPlan, loadCase, solve } from "../../dist/index.js";
import { printHead, printRow, runParts, whole } from "./command.mjs";
import { financedCase, hardCase, softCase } from "./hard-cases.mjs";

const millions = (amount) => (amount / 1e6).toFixed(1);

await runParts(
  {
    async overflow() {
      const columns = ["mean NPV (US$M)", "at capacity", "lowest P10 mill feed, years 3 to 14"];
      printHead("The two-stage plan with overflow, held out", "mill's shortageCost", ...columns);
      for (const shortageCost of [5, 30]) {
        const spec = hardCase("case-study");
        spec.locations.find(({ name }) => name === "mill").targets[0].shortageCost = shortageCost;
        const { heldOut } = await solve(await loadCase(spec), { method: "two-stage" });
        const fed = heldOut
          .riskProfile("mill")
          .slice(2, 14)
          .map(({ p10, max }) => (100 * p10) / max);
        printRow(
          shortageCost,
          millions(heldOut.npv.mean),
          millions(heldOut.npvAtCapacity.mean),
          `${whole(Math.min(...fed))}%`,
        );
      }
    },
    async speed() {
      printHead("One annealing of a two-stage plan", "case-study", "moves a second, one thread", "share");
      let first;
      for (const [name, variant] of Object.entries({
        "soft limits": softCase,
        overflow: hardCase,
        "and finance": financedCase,
      })) {
        const mine = await loadCase(variant("case-study"));
        const { plan } = await solve(mine, { method: "two-stage", effort: "quick" });
        const { movesPerSecond } = await annealPlan(mine, { from: plan, moves: 1e6 });
        first ??= movesPerSecond;
        printRow(name, whole(movesPerSecond), (movesPerSecond / first).toFixed(2));
      }
    },
  },
  process.argv.slice(2),
);
