import { beforeAll, describe, expect, it } from "vitest";
import { audit, compare, evaluate, loadCase, midTermPlan, solve, summarise, sweep } from "../../dist/index";
import { mean } from "../support/dice.mjs";
import { naiveObjective, naiveValues } from "../support/naive.mjs";
import { isRich, priceCase, revealingCase } from "../support/revealing.mjs";
import { useThisThread } from "../support/this-thread.mjs";

useThisThread();
const QUICK = { effort: "quick" };

/** The realizations whose branch buys an investment. */
const buyers = (evaluation, investment) =>
  evaluation.realizations
    .filter(({ branch }) =>
      evaluation
        .investments()
        .some((row) => row.branch === branch && row.investment === investment && row.bought),
    )
    .map(({ realization }) => realization);

function expectRightWay({ training, heldOut }, investment, every = 1) {
  const { training: seen, heldOut: unseen } = training.case;
  expect(buyers(training, investment)).toEqual(seen.filter((realization) => isRich(realization, every)));
  const bought = buyers(heldOut, investment);
  const isRight = unseen.map((realization) => bought.includes(realization) === isRich(realization, every));
  expect(mean(isRight.map(Number))).toBeGreaterThanOrEqual(0.9);
}

// Annealing takes the votes on up to 400 blocks, and the retiming program on more.
describe.each([
  ["24 blocks", 2],
  ["486 blocks", 9],
])("a deposit of %s", (_, side) => {
  it("forks where the cover reveals the deep ore, and gains by it on unseen realizations", async () => {
    const spec = revealingCase({ side });
    const source = await loadCase(spec);
    const { dynamic, adaptive, steps, findings } = await compare(source, QUICK);
    expect(audit(source, dynamic.plan)).toEqual([]);
    expect(dynamic.forks).toMatchObject([
      { investment: "crusher", period: 2, rule: { betterThanChance: true } },
    ]);
    expect(dynamic.forks[0].rule.sentence).toMatch(
      /^Buy "crusher" in year 2 if the cu mined at "north" in year 1 exceeds 1[5-9](\.\d+)? t\.$/,
    );
    expect(dynamic.branches.map(({ probability }) => probability)).toEqual([0.5, 0.5]);
    expectRightWay(dynamic, "crusher");

    const [fixed, forked] = [steps[4], dynamic].map(({ plan }) =>
      mean(source.heldOut.map((realization) => naiveValues(spec, plan, realization).objective)),
    );
    expect(forked - fixed).toBeGreaterThan(10_000);
    expect(dynamic.gain.objective.heldOut.mean).toBeCloseTo(forked - fixed, 3);
    expect(findings.at(-1)).toMatch(/^Branching gains/);
    expect(steps).toHaveLength(6);
    expectRightWay(adaptive, "crusher");
    expect(adaptive.gain.npv.heldOut.mean).toBeCloseTo(
      adaptive.heldOut.npv.mean - steps[4].heldOut.npv.mean,
      3,
    );
  });

  it("claims no gain where the cover reveals nothing", async () => {
    const comparison = await compare(await loadCase(revealingCase({ side, reveals: false })), QUICK);
    const { dynamic, adaptive, steps, findings, warnings } = comparison;
    // The votes have seen the future, so the training objective does rise.
    expect(dynamic.gain.objective.training.mean).toBeGreaterThan(0);
    expect(dynamic.gain.objective.heldOut.low).toBeLessThan(0);
    expect(findings.at(-1)).toMatch(/^Branching (shows no gain|loses)/);
    expect(warnings.join()).toContain("no better than chance");
    expect(dynamic.byRule).toEqual(
      evaluate(dynamic.training.case, dynamic.plan, { branchBy: "rule" }).values(),
    );
    expect(dynamic.byRule.npv.mean).toBeLessThan(dynamic.npv.mean);
    expect(summarise(comparison)).toMatch(
      /No fork was found to pay.*dynamic +training, by vote.*training, by rule/s,
    );
    expect(adaptive.plan.root).toEqual(steps[4].plan.root);
    const { objective } = dynamic.branchChoices.find(
      (row) => row.on === "heldOut" && row.branchBy === "hindsight",
    );
    expect(objective).toBeGreaterThan(dynamic.heldOut.objective);
  });

  it.each([
    ["a free investment for all", 0, 12],
    ["a ruinous investment for none", 1e7, 0],
  ])("buys %s, with no fork", async (_, cost, count) => {
    const { forks, training } = await solve(await loadCase(revealingCase({ side, cost })), QUICK);
    expect(forks).toEqual([]);
    expect(buyers(training, "crusher")).toHaveLength(count);
  });
});

it("judges a tree against its own branches, so that a weak static plan does not flatter it", async () => {
  const source = await loadCase(revealingCase({ reveals: false }));
  const { plan: weak } = await solve(source, { ...QUICK, method: "static" });
  for (const period of weak.root.periods.slice(3)) period.blocks = { north: [] };
  const dynamic = await solve(source, { ...QUICK, from: weak });
  // Most of what the tree gains is the benches that the weak plan left, which need no fork.
  expect(dynamic.heldOut.npv.mean).toBeGreaterThan(1.5 * evaluate(source, weak, { on: "heldOut" }).npv.mean);
  expect(dynamic.forks).toHaveLength(1);
  expect(dynamic.warnings[0]).toMatch(/^Followed by its rules, this tree does worse than the static plan/);
});

describe("two branching investments", () => {
  const spec = revealingCase({ twoPits: true });
  let solution = null;
  beforeAll(async () => {
    solution = await solve(await loadCase(spec), QUICK);
  });

  it("give nested forks and four branches, each for its own realizations", () => {
    expect(audit(solution.training.case, solution.plan)).toEqual([]);
    expect(solution.forks).toHaveLength(3);
    expect(solution.branches.map(({ probability }) => probability)).toEqual([0.25, 0.25, 0.25, 0.25]);
    expect(solution.objective).toBeCloseTo(naiveObjective(spec, solution.plan), 3);
    expectRightWay(solution, "crusher", 1);
    expectRightWay(solution, "ball mill", 2);
  });

  it("record the votes behind each fork", () => {
    const rounds = solution.rounds.filter(({ verdict }) => verdict === "fork");
    expect(rounds.map(({ investment, period }) => ({ investment, period }))).toEqual(
      solution.forks.map(({ investment, period }) => ({ investment, period })),
    );
    expect(rounds.map(({ votes, share }) => [votes.length, share])).toEqual([
      [12, 0.5],
      [6, 0.5],
      [6, 0.5],
    ]);
  });

  it("keep a realization's branch and past when its ore changes only from t* on", async () => {
    const { plan } = solution;
    const period = Math.max(...solution.forks.map((fork) => fork.period));
    expect(plan.root.periods).toHaveLength(period - 1);
    const changed = structuredClone(spec);
    for (const { name, deposit } of changed.mines)
      for (const [cell, block] of deposit.blocks.entries())
        if (!plan.root.periods.some(({ blocks }) => blocks[name].includes(cell)))
          block.CU = block.CU.map((grade) => (grade > 1 ? 0.1 : 3));
    for (const on of ["training", "heldOut"]) {
      const before = evaluate(solution.training.case, plan, { on, branchBy: "rule" });
      const after = evaluate(await loadCase(changed), plan, { on });
      const past = (evaluation) => evaluation.ledger().filter((row) => row.period < period);
      expect(past(after)).toEqual(past(before));
      expect(after.branches).toEqual(before.branches);
      expect(after.objective).not.toBeCloseTo(before.objective, -3);
    }
  });
});

it("fits a rule that watches the price, when only the price is uncertain", async () => {
  const solution = await solve(await loadCase(priceCase()), QUICK);
  const [{ rule, period }] = solution.forks;
  expect(rule).toMatchObject({ investIf: "above", quantity: { attribute: "copper", through: period - 1 } });
  expect(rule.sentence).toMatch(/if copper in year \d exceeds [3-6],\d{3}\.$/);
  expectRightWay(solution, "crusher");

  // A planner may have moved the threshold. No fitting would give this one.
  const plan = structuredClone(solution.plan);
  plan.root.fork.rule.threshold = 5432.1;
  const terms = await midTermPlan(solution.training.case, plan, { ...QUICK, years: 1, terms: 3 });
  expect(terms.forks[0].rule).toEqual({
    ...rule,
    threshold: 5432.1,
    quantity: { ...rule.quantity, through: period + 1 },
  });
});

describe("a sweep", () => {
  it("over the cost goes from all, through a fork, to none", async () => {
    const fractions = [];
    const points = await sweep(await loadCase(revealingCase()), {
      ...QUICK,
      parameter: "cost",
      values: [1000, 115_000, 400_000],
      onProgress: ({ fraction }) => fractions.push(fraction),
    });
    expect(points.map(({ probability, solution }) => [probability, solution.forks.length])).toEqual([
      [1, 0],
      [0.5, 1],
      [0, 0],
    ]);
    for (const { value, solution } of points)
      expect(solution.objective).toBeCloseTo(
        naiveObjective(revealingCase({ cost: value }), solution.plan),
        3,
      );
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
  });

  it("over R forks up to the share that invests, and not beyond", async () => {
    // Four of these seven are rich, and three, or 42.9%, are poor.
    const spec = { ...revealingCase(), realizations: { training: 7 } };
    const points = await sweep(await loadCase(spec), {
      ...QUICK,
      parameter: "threshold",
      values: [0.42, 0.43],
    });
    expect(points[0].probability).toBeCloseTo(4 / 7, 9);
    expect(points.map(({ voteShare }) => voteShare)).toEqual([4 / 7, 4 / 7]);
    expect(points.map(({ solution }) => solution.rounds[0].verdict)).toEqual(["fork", "all"]);
    expect(points.map(({ solution }) => solution.forks.length)).toEqual([1, 0]);
  });
});
