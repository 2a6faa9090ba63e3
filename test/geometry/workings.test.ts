import { describe, expect, it } from "vitest";
import { audit, loadCase, summarise } from "../../dist";
import { workingsOf } from "../../dist/plan/workings";
import { box, dice, range } from "../support/dice.mjs";
import { boxCase, cellsWhere, judge, planBy, solutionBy } from "./support.mjs";

/** One bench, from rows of periods. */
const bench = (mine, ...rows) =>
  loadCase(boxCase([rows[0].length, rows.length, 1], undefined, mine)).then((source) => ({
    source,
    periodOf: ({ ix, iy }) => Number(rows[iy][ix]),
  }));

describe("the measure", () => {
  it("agrees with a bench worked by hand", async () => {
    const { source, periodOf } = await bench({ mineable: { width: 20 } }, "11230", "11203", "30000");
    const evaluation = judge(source, periodOf);
    // Year 2 is a skin, but in a square with year 1. Year 3's blocks touch only by a corner, or not at all.
    expect(evaluation.mineability()).toMatchObject([
      { blocks: 4, inWorkings: 1, inOnePeriod: 1, scraps: 0, patchesBySides: 1, patches: 1, sinking: 10 },
      { blocks: 2, inWorkings: 1, inOnePeriod: 0, scraps: 1, patchesBySides: 1, patches: 1 },
      { blocks: 3, inWorkings: 0, inOnePeriod: 0, scraps: 1, patchesBySides: 3, patches: 2 },
    ]);
    expect(evaluation.workings()).toEqual([
      {
        branch: "all",
        mine: "pit",
        canBeDug: false,
        width: 20,
        widthFrom: "mineable",
        blocks: 9,
        inWorkings: 6 / 9,
        inOnePeriod: 4 / 9,
        scraps: 5 / 9,
        mostPatches: 3,
        sinking: 10,
        sinkingRate: null,
        sinkingHolds: true,
        narrowestWall: null,
        narrowWalls: [],
        splitPushbacks: 0,
      },
    ]);
  });

  it("fails a skin off an old wall, which shareMeetingWidth passes", async () => {
    const { source, periodOf } = await bench({ width: { metres: 20, penalty: 0 } }, "113", "113");
    expect(judge(source, periodOf).mineability()[1]).toMatchObject({ inWorkings: 0, shareMeetingWidth: 1 });
  });

  it.each(range(20))("agrees with a block-by-block reading of schedule %i", (seed) => {
    const { whole, chance } = dice(`workings/${seed}`);
    const [size, square] = [
      [whole(3, 8), whole(3, 8), 3],
      [whole(1, 3), whole(1, 3)],
    ];
    const cells = box(...size)
      .filter(() => chance(0.95))
      .map((cell) => ({
        ...cell,
        period: chance(0.15) ? whole(0, 4) : Math.min(4, (cell.ix >> 1) + (seed % 3)),
      }));
    const mined = cells.filter(({ period }) => period < 4);
    const at = (x, y, z) => mined.find(({ ix, iy, iz }) => ix === x && iy === y && iz === z);
    const isAir = (x, y, z) =>
      range(3).some((other) => at(x, y, other)) && !range(3).some((other) => other >= z && at(x, y, other));
    const steps = box(...square, 1);
    const fits = (block, span) =>
      steps.some((back) => {
        const spots = steps.map(({ ix, iy }) => [block.ix - back.ix + ix, block.iy - back.iy + iy, block.iz]);
        const periods = spots
          .filter((spot) => !isAir(...spot))
          .map((spot) => at(...spot)?.period ?? Number.NaN);
        return Math.max(...periods) - Math.min(...periods) <= span;
      });
    const patchOf = (block) => {
      const patch = new Set([block]);
      for (const { ix, iy, iz, period } of patch)
        for (const other of [at(ix - 1, iy, iz), at(ix + 1, iy, iz), at(ix, iy - 1, iz), at(ix, iy + 1, iz)])
          if (other?.period === period) patch.add(other);
      return patch;
    };
    const expected = range(4).map((period) => {
      const own = mined.filter((block) => block.period === period);
      const sizes = own.map((block) => patchOf(block).size);
      return {
        blocks: own.length,
        inWorkings: own.filter((block) => fits(block, 1)).length,
        inOnePeriod: own.filter((block) => fits(block, 0)).length,
        scraps: sizes.filter((count) => count < steps.length).length,
        patches: Math.round(sizes.reduce((total, count) => total + 1 / count, 0)),
      };
    });
    const [ix, iy, iz, period] = ["ix", "iy", "iz", "period"].map((key) => cells.map((cell) => cell[key]));
    expect(workingsOf({ grid: { size }, blockCount: cells.length, ix, iy, iz }, period, 4, square)).toEqual(
      expected,
    );
  });
});

describe("the summary", () => {
  it("leads with a plan that cannot be dug, and says what width it assumed", async () => {
    const { source, periodOf } = await bench({}, "11", "11");
    const text = summarise(solutionBy(source, periodOf));
    expect(text).toMatch(
      /^box: the static plan\n\nThe static plan CANNOT BE DUG at a width of 60 m: only 0% .* 100% of its blocks are scraps/,
    );
    expect(text).toContain('No width is given for "pit", so 60 m was assumed.');
  });

  it("says when it can", async () => {
    const { source, periodOf } = await bench({ mineable: { width: 20, sinkingRate: 10 } }, "1133", "1133");
    expect(summarise(solutionBy(source, periodOf))).toContain(
      "can be dug at a width of 20 m, within its sinking rate.",
    );
  });
});

describe("the audit", () => {
  const breaches = async (mine, periodOf, more = {}) => {
    const source = await loadCase(
      boxCase([4, 2, 3], ({ ix }) => ({ PB: Number(ix < 3) }), { slope: { angle: 90 }, ...mine }, more),
    );
    return audit(source, planBy(source, periodOf)).map(
      ({ constraint, message }) => `${constraint}: ${message}`,
    );
  };
  const topCorner = ({ ix, iy, iz }) => Number(ix === 3 && iy === 0 && iz === 2);

  it("holds a plan to a mineable width, and to no other", async () => {
    expect(await breaches({ mineable: { width: 20 } }, topCorner)).toEqual([
      expect.stringMatching(/^width: .* only 0% of its blocks are in workings/),
      expect.stringMatching(/^width: .* 100% of its blocks are scraps/),
    ]);
    expect(
      await breaches({ mineable: { sinkingRate: 10 }, width: { metres: 20, penalty: 1 } }, topCorner),
    ).toEqual([]);
  });

  it("holds it to the sinking rate in each period, and over a year of terms", async () => {
    const mine = { mineable: { sinkingRate: 25 } };
    expect(await breaches(mine, ({ iz }) => (iz > 0 ? 1 : 2))).toEqual([]);
    expect(await breaches(mine, () => 2)).toEqual([
      'sinking: "pit" sinks 30 m in year 2, where its rate allows 20 m.',
    ]);
    expect(await breaches(mine, ({ iz }) => (iz > 0 ? 1 : 2), { periods: [0.5, 0.5, 1] })).toEqual([
      'sinking: "pit" sinks 30 m in periods 1 to 2, where its rate allows 20 m.',
    ]);
  });

  it.each([
    [{ exclude: "x > 30" }, topCorner, /^excluded: The block at \(35, 5, 25\)/],
    [{ pushbackColumn: "PB" }, topCorner, /^pushback: .* outside the designed pushbacks/],
    [{ mustMine: [{ when: "x + y < 11 && z > 20", byYear: 3 }] }, topCorner, /^must mine: .* never mined/],
    [
      { mustMine: [{ when: "x + y < 11 && z > 20", byYear: 1 }] },
      () => 2,
      /in period 2, but is due by period 1/,
    ],
  ])("reports a breach of %j", async (mine, periodOf, message) =>
    expect(await breaches(mine, periodOf)).toEqual([expect.stringMatching(message)]),
  );

  it("checks the cells of a plan's pushbacks", async () => {
    const source = await loadCase(boxCase([2, 1, 2]));
    const messages = (pushbacks) =>
      audit(
        source,
        planBy(source, () => 0, { pushbacks }),
      ).map(({ message }) => message);
    expect(messages({ pit: [[[2, 3]], [[1], [0]]] })).toEqual([]);
    expect(messages({ pit: [[[2, 9]], [[2]], [[3, 0]]], pot: [] })).toEqual([
      'The case has no mine "pot". Did you mean "pit"?',
      'Pushback 1 of "pit" lists cell 9, which holds no block.',
      'Pushback 2 of "pit" lists cell 2, which is listed already.',
      `Pushback 3 of "pit" lists cell 0, which is not on its panel's bench.`,
    ]);
  });
});

it("warns of a pit that reaches the floor or a side of its model", async () => {
  const source = await loadCase(boxCase([5, 5, 2], () => ({ CU: 13 }), { slope: { angle: 90 } }));
  const warnings = (isMined) => solutionBy(source, (cell) => Number(isMined(cell))).warnings;
  expect(warnings(({ ix, iy, iz }) => ix === 2 && iy === 2 && iz === 1)).toEqual([]);
  expect(warnings(({ ix, iy }) => ix === 2 && iy === 2)).toEqual([
    expect.stringMatching(/floor of its model with 1 block,/),
  ]);
  expect(warnings(({ ix, iz }) => ix === 4 && iz === 1)).toEqual([
    expect.stringMatching(/side of its model with 5 blocks/),
  ]);
});

describe("pushbacks in the tables", () => {
  const periodOf = ({ ix, iz }) => (iz === 1 ? 1 + Number(ix === 2) : ix === 0 ? 2 : 0);

  it("come from the plan", async () => {
    const source = await loadCase(boxCase([3, 1, 2]));
    const evaluation = judge(source, periodOf, {
      pushbacks: {
        pit: [
          [[3, 4], [0]],
          [[5], cellsWhere(source, ({ ix, iz }) => ix > 0 && iz === 0)],
        ],
      },
    });
    expect(evaluation.schedule().map(({ x, z, pushback }) => [x, z, pushback])).toEqual([
      [5, 5, 1],
      [5, 15, 1],
      [15, 15, 1],
      [25, 15, 2],
    ]);
    expect(
      evaluation.benches().map(({ pushback, bench, year, tonnes }) => [pushback, bench, year, tonnes]),
    ).toEqual([
      [1, 10, 1, 200],
      [1, 0, 2, 100],
      [2, 10, 2, 100],
    ]);
  });

  it("keep a planner's own numbers", async () => {
    const source = await loadCase(
      boxCase([3, 1, 2], ({ ix }) => ({ PB: ix < 2 ? 10 : 30 }), {
        pushbackColumn: "PB",
        slope: { angle: 90 },
      }),
    );
    expect(
      judge(source, periodOf)
        .schedule()
        .map(({ pushback }) => pushback),
    ).toEqual([10, 10, 10, 30]);
  });
});
