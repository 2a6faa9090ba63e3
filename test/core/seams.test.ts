import { expect, it } from "vitest";
import { solveWith } from "../../dist/core/solve";
import { evaluate, loadCase } from "../../dist/index";
import { mean, range, sum } from "../support/dice.mjs";
import { isRich, revealingCase } from "../support/revealing.mjs";
import { deepenPit } from "./plugged/deepen-pit.mjs";
import { worstTail } from "./plugged/worst-tail.mjs";

const buysCrusher = ({ root }) => root.periods.some(({ purchases }) => purchases.crusher);

it("optimises a risk measure that is added from outside", async () => {
  // At this cost the crusher pays on average, and loses money in the poor half.
  const source = await loadCase(revealingCase({ cost: 80_000 }));
  const options = { method: "static", effort: "quick" };
  const neutral = await solveWith(source, options, {});
  const averse = await solveWith(source, options, { risk: worstTail(0.5) });
  const tailOf = ({ plan }) => {
    const totals = evaluate(source, plan).realizations.map(({ objective }) => objective);
    return mean(totals.sort((a, b) => a - b).slice(0, 6));
  };
  expect([neutral.plan, averse.plan].map(buysCrusher)).toEqual([true, false]);
  expect(averse.objective).toBeCloseTo(tailOf(averse), 3);
  expect(tailOf(averse)).toBeGreaterThan(tailOf(neutral) + 10_000);
});

it("forks on an option that is added from outside", async () => {
  // At this price every bench loses money in the poor realizations, and earns it in the rich.
  const spec = { ...revealingCase(), prices: { copper: 3500 }, investments: [] };
  const source = await loadCase(spec);
  const options = [deepenPit((block) => block < 16, 6)];
  const { plan, objective } = await solveWith(source, { effort: "quick" }, { options });

  const [deep, shallow] = plan.root.children;
  expect(deep.realizations).toEqual(source.training.filter((realization) => isRich(realization)));
  expect(plan.root.fork.rule.sentence).toMatch(
    /^Deepen the pit in year 2 if the cu mined at "north" in year 1 exceeds/,
  );
  expect(shallow.periods.flatMap(({ blocks }) => blocks.north)).toEqual([]);

  // By hand: everyone mines the top bench in year 1, and the rich go on at a bench a year.
  const benchCash = (realization, iz) =>
    sum(
      spec.mines[0].deposit.blocks
        .filter((block) => block.iz === iz)
        .map(({ CU }) => 1000 * (35 * CU[realization - 1] - 15)),
    );
  const npvOf = (realization) =>
    sum(
      range(isRich(realization) ? 6 : 1).map((year) => benchCash(realization, 5 - year) / 1.15 ** (year + 1)),
    );
  expect(objective).toBeCloseTo(mean(source.training.map(npvOf)), 3);
});

it("keeps to what an option forbids, even where breaking it would pay", async () => {
  const source = await loadCase({ ...revealingCase(), investments: [] });
  const option = deepenPit((block) => block < 16, 6);
  const closed = { ...option, takeIn: (decisions) => option.takeIn(decisions, 6) };
  const { plan } = await solveWith(source, { method: "static", effort: "quick" }, { options: [closed] });
  const mined = plan.root.periods.flatMap(({ blocks }) => blocks.north);
  expect(mined.sort((a, b) => a - b)).toEqual(range(24).slice(16));
});
