import { expect, it } from "vitest";
import { orderOfSchedule } from "../../dist/engine/lp/chain";
import { lookAheadTask } from "../../dist/engine/search/look-ahead";
import { startTask } from "../../dist/engine/search/tasks";
import { loadCase } from "../../dist/index";
import { problemWithinPits } from "../../dist/mine/problem";
import { dice, range } from "../support/dice.mjs";
import { gainsByYear, optionCase } from "../support/option-case.mjs";

const CONTROL = { shouldStop: () => false, report: () => {} };

// Both a plan that has bought already and one that never buys are voted from, as the costs lie on both sides of break-even.
it.each(range(6))(
  "each scenario votes for the year that is best for it by hand, in case %i",
  async (seed) => {
    const roll = dice(`votes/${seed}`);
    const cost = roll.between(380e6, 640e6);
    const kind = ["grade", "price", "placebo"][seed % 3];
    const size = { years: 9, blocksAYear: 25, steps: 3, training: 8, heldOut: 0, noise: 0 };
    const { spec, revenues } = optionCase(kind, { cost, seed, ...size });
    const problem = problemWithinPits(await loadCase(spec));
    const scope = { firstFree: 0, freedom: { modes: true, buyFrom: [0] } };
    const start = { ...scope, scenarios: range(8), baseCase: false, method: "lp", iterations: 3 };
    const { decisions } = await startTask(problem, start, CONTROL);
    const order = orderOfSchedule(problem, decisions.period);
    for (const firstFree of decisions.units.slice(0, 2).includes(1) ? [0] : [0, 2])
      for (const scenario of range(8)) {
        const input = {
          ...scope,
          firstFree,
          decisions,
          order,
          usesLp: true,
          moves: 0,
          scenarios: [scenario],
        };
        const [vote] = (await lookAheadTask(problem, input, CONTROL)).votes;
        const gains = gainsByYear(revenues[scenario], cost);
        expect(gains[vote] ?? 0).toBeGreaterThan(Math.max(0, ...gains.slice(firstFree)) - 1e4);
      }
  },
);
