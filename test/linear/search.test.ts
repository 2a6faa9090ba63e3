import { afterEach, describe, expect, it, vi } from "vitest";
import { Schedule } from "../../dist/core/anneal/schedule";
import { Random } from "../../dist/core/math/random";
import { LinearProgram } from "../../dist/engine/lp/highs";
import { blockMoves } from "../../dist/engine/moves/block-moves";
import { orderFractionalPits } from "../../dist/engine/pit/fractional-pits";
import { extractionsOf, profitOf } from "../../dist/minelib/extractions";
import { asRounded, greedyPlan, roundedPlan } from "../../dist/minelib/first-plans";
import { Limits } from "../../dist/minelib/limits";
import { LinearSearch } from "../../dist/minelib/linear-search";
import { repack } from "../../dist/minelib/repack";
import { offerWithSplices, withPitsOf } from "../../dist/minelib/splice";
import { tasks } from "../../dist/minelib/tasks";
import { PLAIN_BRANCHING } from "../support/plain-branching.mjs";
import { directProgram, randomMine, range, respectsSlope, section, toAdjacency } from "./support";

const control = { shouldStop: () => false };
const searchFrom = (mine, plan) =>
  new LinearSearch(mine, new Limits(mine, new Float64Array(mine.upper.length)), plan);
afterEach(() => vi.restoreAllMocks());

function addUp(mine, { period, destination }) {
  const used = [...mine.upper].fill(0);
  let value = 0;
  for (const [block, when] of period.entries()) {
    if (when === mine.periods) continue;
    const option = block * mine.destinations + destination[block];
    value += mine.discount[when] * mine.profit[option];
    for (const resource of [0, 1]) used[2 * when + resource] += mine.uses[option][resource];
  }
  return {
    value,
    used,
    meetsLimits: used.every((amount, row) => amount >= mine.lower[row] && amount <= mine.upper[row]),
  };
}

describe.each(blockMoves)("the move $name", (move) => {
  it("keeps to the slope and the past, and the accounts follow it", () => {
    const random = new Random(move.name);
    const mine = randomMine(random, { width: 12, depth: 5, periods: 4, destinations: 2 });
    const start = greedyPlan(mine);
    const search = searchFrom(mine, start);
    search.schedule = new Schedule(mine.predecessors, search.schedule.successors, 4, start.period, 1);
    const past = (period) => period.map((when) => when === 0);
    let committed = 0;
    for (const _ of range(1500)) {
      const legal = move.propose(search, random);
      if (legal) expect(respectsSlope(mine.needs, search.schedule.period)).toBe(true);
      if (legal && Number.isFinite(search.gain()) && random.uniform() < 0.5) {
        search.commit();
        committed++;
      } else search.discard();
    }
    const { value, used } = addUp(mine, search.plan());
    expect(committed).toBeGreaterThan(100);
    expect(search.objective).toBeCloseTo(value, 6);
    expect([...search.used]).toEqual(used);
    expect(past(search.schedule.period)).toEqual(past(start.period));
  });
});

describe("the search under hard limits", () => {
  it.each([
    { destinations: 1, lowerLimits: false },
    { destinations: 1, lowerLimits: true },
    { destinations: 2, lowerLimits: false },
    { destinations: 2, lowerLimits: true },
  ])("comes within 1% of the optimum that HiGHS proves: %j", async (kind) => {
    const mine = randomMine(new Random("optimum"), { width: 8, depth: 4, periods: 3, ...kind });
    const program = await LinearProgram.create(...directProgram(mine, true));
    program.setOptions(PLAIN_BRANCHING);
    const optimum = program.solve().value;
    program.dispose();
    // A clock that counts its readings makes the search the same on every machine.
    let readings = 0;
    vi.spyOn(Date, "now").mockImplementation(() => ++readings / 8);
    const first = await tasks.begin(mine, { start: "lp", deadline: Infinity }, control);
    let from = first;
    // A run has twelve rounds, each from the best plan so far.
    for (let round = 0; round < 12 && from.value < optimum - 1e-6; round++) {
      const input = { from, typicalLoss: first.typicalLoss, deadline: Date.now() + 300, seed: `${round}` };
      const repacking = kind.destinations === 1 && { rowDuals: first.rowDuals, starts: [first.plan] };
      from = await tasks.improve(mine, { ...input, ...repacking }, control);
    }
    const { plan, value } = from;
    expect(addUp(mine, plan)).toMatchObject({ meetsLimits: true, value: expect.closeTo(value, 6) });
    expect(respectsSlope(mine.needs, plan.period)).toBe(true);
    expect(value).toBeGreaterThanOrEqual(optimum - 0.01 * Math.abs(optimum));
    expect(first.bound).toBeGreaterThanOrEqual(optimum);
  });

  /** Blocks of one tonne, with one limit on the tonnes that go to the last destination. */
  function simpleMine(needs, profit, upper, destinations = 1) {
    const amount = Float64Array.from(profit, (_, option) => option % destinations === destinations - 1);
    return {
      predecessors: toAdjacency(needs),
      periods: upper.length,
      destinations,
      resources: 1,
      profit: Float64Array.from(profit),
      discount: upper.map((_, period) => 0.5 ** period),
      use: {
        start: Int32Array.from(range(profit.length + 1)),
        resource: new Int32Array(profit.length),
        amount,
      },
      lower: Float64Array.from(upper, () => -Infinity),
      upper: Float64Array.from(upper),
    };
  }

  it("cuts a pushback on the side that pays first", async () => {
    // Two cones of nine blocks share one at the surface, so that the relaxation mines a share of both at once.
    const keep = [0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 14, 15, 16, 20, 24];
    const needs = keep.map((block) => section(9, 3)[block].map((above) => keep.indexOf(above)));
    for (const apexes of [
      [50, 51],
      [51, 50],
    ]) {
      const mine = simpleMine(needs, [...Array(15).fill(-1), ...apexes], [9, 9]);
      const first = await tasks.begin(mine, { start: "lp", deadline: Infinity }, control);
      expect(new Set(first.expectedPeriod).size).toBe(1);
      const place = orderFractionalPits(
        asRounded(mine, first.expectedPeriod, first.prices, first.plan),
        new Random(1),
        () => false,
        2000,
      );
      const { period } = roundedPlan(mine, first.expectedPeriod, first.prices, place);
      expect([...period.slice(15)]).toEqual(apexes.map((profit) => (profit === 51 ? 0 : 1)));
    }
  });

  it("splices the better start of one plan to the better end of another", () => {
    const mine = simpleMine([[], [], [], []], [4, 3, 2, 1], [1, 1, 1, 1]);
    const planOf = (...period) => ({ period: Int16Array.from(period), destination: new Uint16Array(4) });
    const search = searchFrom(mine, planOf(0, 1, 3, 2));
    search.keepIfBest();
    offerWithSplices(search, planOf(1, 0, 2, 3));
    expect(search.best).toEqual(planOf(0, 1, 2, 3));
  });

  it("takes the pits of some periods from another plan, and keeps the rest", () => {
    const planOf = (...period) => ({ period: Int16Array.from(period), destination: new Uint16Array(6) });
    const [plan, other] = [planOf(0, 1, 2, 3, 4, 5), planOf(1, 0, 3, 2, 5, 4)];
    expect(withPitsOf(plan, other, 2, 2)).toEqual(planOf(0, 1, 3, 2, 4, 5));
    expect(withPitsOf(plan, other, 0, 2)).toEqual(planOf(1, 0, 3, 2, 4, 5));
  });

  it("repacks a schedule in which a loss in the first period makes room in all the others", () => {
    // Block 1 earns less than block 0, but fills the first period. Only then does block 2 fit in the second, and 3 in the third.
    const mine = simpleMine([[], [], [], []], [10, 9, 5, 4], [3, 4, 2]);
    mine.use.amount = Float64Array.of(2, 3, 2, 2);
    const search = searchFrom(mine, { period: Int16Array.of(0, 1, 2, 3), destination: new Uint16Array(4) });
    repack(search, Float64Array.of(2, 1, 0.4), new Random(1), () => false);
    expect([...search.best.period]).toEqual([1, 0, 1, 2]);
  });

  it.each([false, true])(
    "repacks within the slope and the limits, with lower limits: %s",
    async (lowerLimits) => {
      const random = new Random("repack");
      let improved = 0;
      for (const _ of range(15)) {
        const mine = randomMine(random, { width: 12, depth: 5, periods: 4, destinations: 1, lowerLimits });
        const { plan, rowDuals, value } = await tasks.begin(
          mine,
          { start: "lp", deadline: Infinity },
          control,
        );
        const search = searchFrom(mine, plan);
        repack(search, rowDuals, random, () => false);
        if (search.objective === addUp(mine, plan).value) continue;
        expect(respectsSlope(mine.needs, search.schedule.period)).toBe(true);
        expect(addUp(mine, search.plan()).meetsLimits).toBe(true);
        if (search.objective > value + 1e-6) improved++;
      }
      expect(improved).toBeGreaterThan(2);
    },
  );

  it("splits the block at the cut-off to fill a limit, and never to a forbidden destination", async () => {
    const mine = simpleMine([[], [], []], [-1, 9, -1, 7, -Infinity, 1], [2.5], 2);
    const plan = { period: new Int16Array(3), destination: Uint16Array.of(0, 1, 1) };
    const extractions = await extractionsOf(mine, plan, new Float64Array(1));
    expect(profitOf(mine, extractions)).toBeCloseTo(9 + (7 - 1) / 2 + 1, 6);
  });
});
