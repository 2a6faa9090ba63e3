import { describe, expect, it } from "vitest";
import { measureOf } from "../../dist/case/risk";
import { PlainEvaluator } from "../../dist/core/anneal/plain-evaluator";
import { PlanSearch } from "../../dist/core/anneal/plan-search";
import { scopeOf, withDecisions } from "../../dist/core/branching/tree";
import { Random } from "../../dist/core/math/random";
import { movesFor } from "../../dist/engine/moves/plan-moves";
import { searchOf } from "../../dist/engine/search/full-search";
import { annealPlan, audit, evaluate, loadCase } from "../../dist/index";
import { planOf } from "../../dist/plan/search-tree";
import { warmStart } from "../../dist/studies/warm-start";
import { imbalances } from "../support/balance.mjs";
import { dice, range } from "../support/dice.mjs";
import { naiveObjective, naiveValues, slopeBreaks } from "../support/naive.mjs";
import { randomCase, withForks } from "../support/random-case.mjs";
import { withMoney } from "../support/random-money.mjs";
import { blended } from "../support/uncertain-ground.mjs";

/** Objectives here are of the order of 100,000, so this is nine digits. */
const DIGITS = 3;
/** Set this variable to try that many times the cases. */
const SCALE = Number(process.env.OREBRANCH_TRIALS ?? 1);

function nestedForks(roll, periods) {
  const first = roll.whole(2, periods);
  const later = (investment) => [investment, roll.whole(first, periods), null, null];
  return ["crusher", first, later("pad"), roll.pick([null, later("pad"), later("conveyor")])];
}

/** Branches must agree on every decision of the periods that they share. */
function expectSharedPast(leaves, shared, periods) {
  const past = (decisions, count) => [
    [...decisions.period].map((period) => Math.min(period, count)),
    ...["destination", "flow", "mode", "units"].map((table) => [
      ...decisions[table].subarray(0, (count * decisions[table].length) / periods),
    ]),
  ];
  for (const a of leaves.keys())
    for (const b of range(a)) expect(past(leaves[a], shared[a][b])).toEqual(past(leaves[b], shared[a][b]));
}

/** Makes random moves, keeps or undoes them whatever they gain, and checks the plan along the way. */
async function wander(
  seed,
  { training, shape = () => null, method = "static", frontier = 0, money, plain, risk },
) {
  const roll = dice(`wander/${seed}`);
  const drawn = money ? withMoney(randomCase(seed, training), seed, money) : randomCase(seed, training);
  const spec = { ...drawn, risk };
  const naiveOf = (plan) =>
    risk
      ? blended(
          plan.root.realizations.map((realization) => naiveValues(spec, plan, realization).objective),
          risk,
        )
      : naiveObjective(spec, plan);
  const source = await loadCase(spec);
  const start = (await annealPlan(source, { method, start: "greedy", moves: 0 })).plan;
  const periods = start.root.periods.length;
  const { problem, root } = warmStart(source, withForks(start, shape(roll, periods)));
  const scope = scopeOf(root, periods);
  const isFree = ({ branching }) => method === "static" && !(branching && root.fork);
  const freedom = {
    modes: method === "static",
    buyFrom: source.complex.investments.map((k) => (isFree(k) ? (k.firstPeriod ?? 0) : periods)),
  };
  const searched = { ...scope, firstFree: frontier, freedom, aversion: risk };
  // So small a case is searched whole, so the core numbers its blocks as the engine does.
  const search = plain
    ? new PlanSearch({ ...problem, ...source.plain().problem }, searched, {
        evaluatorOf: (part, decisions) => new PlainEvaluator(part, decisions),
        risk: risk && measureOf(risk),
      })
    : searchOf(problem, searched);
  const [moves, random, kept] = [movesFor(search), new Random(seed), new Set()];

  const check = () => {
    const leaves = search.decisions();
    const [plan, asSearched] = [undefined, (_, tree) => tree].map((finish) =>
      planOf(source, problem, withDecisions(root, leaves), method, start.settings, undefined, finish),
    );
    expectSharedPast(leaves, scope.shared, periods);
    expect(plan.root.periods.slice(0, frontier)).toEqual(start.root.periods.slice(0, frontier));
    expect(audit(source, plan)).toEqual([]);
    expect(slopeBreaks(spec, plan)).toBe(0);
    const naive = naiveOf(plan);
    expect(evaluate(source, plan).objective).toBeCloseTo(naive, DIGITS);
    expect(search.objective).toBeCloseTo(spec.finance ? naiveOf(asSearched) : naive, DIGITS);
    // Saying when to stop can only gain. Under risk each branch does so for its own tail, which is not the tree's.
    if (!(risk && root.fork)) expect(naive).toBeGreaterThan(search.objective - 10 ** -DIGITS);
    if (money) expect(imbalances(source, evaluate(source, plan))).toEqual([]);
    return plan;
  };
  for (const draws of [0, 30, 300, 600]) {
    for (let draw = 0; draw < draws; draw++) {
      search.betweenBursts(random);
      const move = roll.pick(moves);
      const before = search.objective;
      const gain = move.propose(search, random) && roll.chance(0.9) ? search.gain() : Number.NaN;
      if (Number.isFinite(gain) && roll.chance(0.6)) {
        search.commit();
        if (risk) expect(search.objective - before, move.name).toBeCloseTo(gain, DIGITS);
        kept.add(move.name);
      } else search.discard();
      if (draw % 50 === 0) search.keepIfBest();
    }
    check();
  }
  const plan = check();
  for (const on of ["training", "heldOut"])
    for (const row of evaluate(source, plan, { on }).realizations.slice(-2))
      for (const [name, value] of Object.entries(naiveValues(spec, plan, row.realization)))
        expect(row[name], `${name} of realization ${row.realization}`).toBeCloseTo(value, DIGITS);
  search.restoreBest();
  check();
  return { kept, moves };
}

describe("after any moves, commits and discards, the search, the ledger and a naive evaluator agree", () => {
  const seeds = (first, count) => range(count * SCALE).map((index) => first + index);

  it.each(seeds(1000, 8))("without forks, case %i", (seed) => wander(seed, {}));
  it.each(seeds(2000, 8))("with nested forks, case %i", (seed) => wander(seed, { shape: nestedForks }));
  it.each(seeds(3000, 2))("in the base case, case %i", (seed) => wander(seed, { method: "two-stage" }));
  it.each(seeds(4000, 3))("beyond a frontier, case %i", (seed) => wander(seed, { frontier: 1, training: 1 }));
  it.each([32, 33, 65])("with %i realizations", (training) => wander(5000 + training, { training }));
  it("with over 32 realizations on each side of a fork", () =>
    wander(6000, { training: 70, shape: () => ["crusher", 2, null, null] }));

  it.each(seeds(1100, 6))("by the core's evaluator, case %i", (seed) =>
    wander(seed, { plain: true, shape: seed % 2 ? nestedForks : undefined }),
  );

  it.each(seeds(7000, 5))("with overflow, case %i", (seed) =>
    wander(seed, { training: 3, money: { finance: false } }),
  );
  it.each(seeds(8000, 3))("with finance, case %i", (seed) => wander(seed, { money: { overflow: false } }));
  it.each(seeds(9000, 4))("with both, and forks, case %i", (seed) =>
    wander(seed, { money: {}, shape: nestedForks }),
  );
  it.each(seeds(9100, 4))("with costs for idling and restarting, case %i", (seed) =>
    wander(seed, { money: { idling: true }, shape: seed % 2 ? nestedForks : undefined }),
  );
  it.each(seeds(9150, 4))("with the allowances, losses and fleet of a running mine, case %i", (seed) =>
    wander(seed, { money: { running: true } }),
  );
  it.each(seeds(9200, 5))("with dilution, ore loss and bands, case %i", (seed) =>
    wander(seed, {
      money: { overflow: seed % 2 === 0, diluted: true },
      shape: seed % 3 ? undefined : nestedForks,
    }),
  );
  it.each(seeds(9300, 8))("with risk, case %i", (seed) =>
    wander(seed, {
      training: seed % 4 ? 7 : 35,
      risk: { tail: 0.3, weight: 0.6 },
      money: seed % 2 ? { idling: true, diluted: seed % 3 === 0 } : undefined,
      shape: seed % 3 ? undefined : nestedForks,
    }),
  );
  it.each(seeds(9400, 2))("with risk, by the core's evaluator, case %i", (seed) =>
    wander(seed, {
      training: 5,
      plain: true,
      risk: { tail: 0.4, weight: 1 },
      shape: seed % 2 ? nestedForks : undefined,
    }),
  );
  it("with both, and 35 realizations", () => wander(10_000, { training: 35, money: {} }));

  it("and the wandering keeps moves of every kind", async () => {
    const runs = await Promise.all([1, 2, 3].map((seed) => wander(seed, {})));
    const kept = new Set(runs.flatMap((run) => [...run.kept]));
    expect(kept).toEqual(new Set(runs.flatMap(({ moves }) => moves.map(({ name }) => name))));
    expect(kept.size).toBeGreaterThanOrEqual(9);
  });
});
