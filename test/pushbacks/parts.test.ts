import { describe, expect, it } from "vitest";
import { fullFreedom } from "../../dist/core/anneal/scope";
import { Random } from "../../dist/core/math/random";
import { idleDecisions, referenceMargins } from "../../dist/engine/problem/block-worth";
import { loadCase } from "../../dist/index";
import { DigLimits } from "../../dist/mine/digging/dig-limits";
import { problemWithinPits } from "../../dist/mine/problem";
import { tryLayout } from "../../dist/mine/pushbacks/candidates";
import { CutOffModel } from "../../dist/mine/pushbacks/cut-offs";
import { DesignSearch } from "../../dist/mine/pushbacks/design-search";
import { decisionsOfDesign } from "../../dist/mine/pushbacks/first-plan";
import { OUTSIDE } from "../../dist/mine/pushbacks/layout";
import { shellLayouts } from "../../dist/mine/pushbacks/shell-layouts";
import { sidedLayout } from "../../dist/mine/pushbacks/sided-layouts";
import { wallMoves } from "../../dist/mine/pushbacks/wall-moves";
import { box, dice, range, sum } from "../support/dice.mjs";
import { slopePairs } from "../support/naive.mjs";
import { lensCase, lensMine, mostSunk } from "./support.mjs";

/** A search that has no pushbacks yet. */
async function emptySearch(spec) {
  const problem = problemWithinPits(await loadCase(spec));
  const blank = idleDecisions(problem, problem.reference, false);
  const model = new CutOffModel(problem, referenceMargins(problem, problem.reference));
  const search = new DesignSearch(
    problem,
    model,
    { firstFree: 0, freedom: fullFreedom(problem.complex) },
    blank.units,
  );
  return { problem, blank, search };
}

/** A design whose walls have wandered: every legal move that leaves two pushbacks is kept or dropped by the toss of a coin. */
async function wandered(seed) {
  const spec = lensCase(seed);
  const { problem, blank, search } = await emptySearch(spec);
  const random = new Random(seed);
  const shells = { shell: problem.shell, count: problem.expectedShells };
  const layout = sidedLayout(
    problem,
    shellLayouts(problem, shells)({ count: 1, size: 1, growth: 1, isInward: true }),
    [
      [4, 0, 0],
      [0, -3, 0],
    ],
  );
  tryLayout(search, layout, "later", false, search.sequence, random);
  let kept = 0;
  for (let draw = 0; draw < 1500; draw++) {
    const isLegal = wallMoves[random.below(wallMoves.length)].propose(search, random);
    const hasTwoPushbacks = new Set(search.layout.pushback).size > 2;
    if (isLegal && hasTwoPushbacks && search.gain() > -3e5 && random.below(2) === 0) {
      search.commit();
      kept++;
    } else search.discard();
  }
  // A model this small is searched whole, so the problem's blocks are the case's.
  return { search, problem, blank, kept, mine: spec.mines[0], blocks: spec.mines[0].deposit.blocks };
}

describe.each([1, 2, 3])("the pushbacks of deposit %i", (seed) => {
  const made = wandered(seed);

  it("stay nested and wide through any moves, and their running totals stay right", async () => {
    const { search, kept, mine, blocks } = await made;
    const { pushback, narrow } = search.layout;
    expect(kept).toBeGreaterThan(50);
    expect(new Set(pushback).size).toBeGreaterThan(2);
    const at = new Map(blocks.map(({ ix, iy, iz }, block) => [`${ix}/${iy}/${iz}`, pushback[block]]));
    const of = ({ ix, iy, iz }) => at.get(`${ix}/${iy}/${iz}`);
    expect(slopePairs(mine).filter(([below, above]) => of(blocks[above]) > of(blocks[below]))).toEqual([]);

    const [nx, ny] = ["ix", "iy"].map((axis) => 1 + Math.max(...blocks.map((block) => block[axis])));
    /** Whether a block lies in a square of its own pushback. Air may fill one only where no square of rock exists. */
    const isIn = (block, [wide, long]) => {
      const squares = box(wide, long, 1)
        .map(({ ix, iy }) => [block.ix - ix, block.iy - iy])
        .filter(([x, y]) => x >= 0 && y >= 0 && x + wide <= nx && y + long <= ny)
        .map(([x, y]) =>
          box(wide, long, 1).map(({ ix, iy }) => of({ ix: x + ix, iy: y + iy, iz: block.iz })),
        );
      const solid = squares.filter((cells) => !cells.includes(undefined));
      return (solid.length > 0 ? solid : squares).some((cells) =>
        cells.every((own) => own === undefined || own === of(block)),
      );
    };
    const width = mine.deposit.blockSize.slice(0, 2).map((size) => 60 / size);
    const tight = blocks.filter((block) => of(block) < OUTSIDE && !isIn(block, width));
    expect(
      tight.filter(
        (block) =>
          !isIn(
            block,
            width.map((cells) => Math.round(cells / Math.SQRT2)),
          ),
      ),
    ).toEqual([]);
    const isThin = (block) =>
      width.some((cells, axis) => {
        const line = (from) =>
          range(cells).map((step) =>
            [block.ix, block.iy].map((own, along) => own + (along === axis ? step - from : 0)),
          );
        const isOwn = ([ix, iy]) =>
          ix >= 0 && iy >= 0 && ix < nx && iy < ny && (of({ ...block, ix, iy }) ?? of(block)) === of(block);
        return !range(cells).some((from) => line(from).every(isOwn));
      });
    expect(sum([...narrow])).toBe(sum(tight.map((block) => (isThin(block) ? 2 : 1))));

    const { objective } = search;
    const again = new DesignSearch(search.problem, search.cuts.model, search.scope, search.sequence.units);
    again.resume({ pushback, sequence: search.sequence });
    expect(again.objective / objective).toBeCloseTo(1, 9);
  });

  it("are first scheduled within the mine's limit on tonnes", async () => {
    const { search, blank, mine } = await made;
    const { period } = decisionsOfDesign(search, blank);
    const tonnes = range(6).map((year) => mine.tonnes * period.filter((own) => own === year).length);
    expect(Math.max(...tonnes)).toBeLessThanOrEqual(mine.targets[0].max);
    expect(Math.max(...tonnes)).toBeGreaterThan(0.5 * mine.targets[0].max);
  });

  it("take any schedule to one that keeps the limits, and leave the past and a sound schedule alone", async () => {
    const { search, problem, blank, mine, blocks } = await made;
    const { design, period: sound } = decisionsOfDesign(search, blank);
    const limits = new DigLimits(problem, problem.geometry, design);
    const roll = dice(`repair/${seed}`);
    expect(limits.repair(sound, 0)).toEqual(sound);
    const pairs = slopePairs(mine);
    for (const firstFree of [0, 0, 0, 1, 2, 3]) {
      const soonest = roll.whole(firstFree, 4);
      const wanted = sound.map((period) => (period < firstFree ? period : roll.whole(soonest, soonest + 1)));
      const period = limits.repair(wanted, firstFree);
      const dug = blocks.map((block, index) => ({
        ...block,
        period: period[index] < 6 ? period[index] : Infinity,
      }));
      expect(dug.filter((block) => block.period < Infinity).length).toBeGreaterThan(50);
      expect(pairs.filter(([below, above]) => period[above] > period[below])).toEqual([]);
      expect(10 * mostSunk(dug)).toBeLessThanOrEqual(mine.mineable.sinkingRate);
      expect(period.map((own) => Math.min(own, firstFree))).toEqual(
        sound.map((own) => Math.min(own, firstFree)),
      );
      for (const panel of range(design.pushback.length)) {
        const own = [...design.order.subarray(design.start[panel], design.start[panel + 1])].map(
          (block) => period[block],
        );
        expect(Math.max(...own) - Math.min(...own)).toBeLessThanOrEqual(own.includes(6) ? 0 : 1);
      }
    }
  });
});

describe("the quick model, with a mill that is short of 400,000 t a year at 10 a tonne", () => {
  async function idleValue(more) {
    const spec = lensCase(1, undefined, { riskDiscountRate: 0.25, ...more });
    Object.assign(spec.locations[0].targets[0], { min: 4e5, shortageCost: 10 });
    const { search } = await emptySearch(spec);
    return search.cuts.run(search.sequence);
  }

  it("charges every year at the rate for risk, so that stopping early escapes nothing", async () => {
    expect(await idleValue()).toBeCloseTo(-4e6 * sum(range(6).map((year) => 0.8 ** (year + 1))), 0);
  });

  it("charges only the first year if the mine has finance, and so can close", async () => {
    expect(await idleValue({ finance: { capital: 1e6 } })).toBeCloseTo(-1e6 - 4e6 * 0.8, 0);
  });
});

describe("the quick model, given 600,000 t that earn 8 a tonne in the mill and 18 on a leach pad", () => {
  async function treated(shortageCost) {
    const mine = lensMine(1);
    for (const block of mine.deposit.blocks) block.CU = 1;
    const spec = lensCase(1, [{ ...mine, materials: [{ name: "rock", clusters: 1 }] }]);
    const [mill] = spec.locations;
    spec.locations.push({
      ...mill,
      name: "pad",
      cost: "30 * tonnes",
      targets: [{ ...mill.targets[0], max: 1e6 }],
    });
    Object.assign(mill, { cost: "40 * tonnes", targets: [{ ...mill.targets[0], min: 4e5, shortageCost }] });
    const { cuts, sequence } = (await emptySearch(spec)).search;
    cuts.run(sequence);
    const { model, limits } = cuts;
    const mined = Float64Array.from(model.content.subarray(0, model.stride), (amount) => 60 * amount);
    const cash = model.treat(0, mined, limits[0], 0);
    return [cash, model.shortagePenalty(limits[0])].map((amount) => Math.round(amount / 1000));
  }

  it("makes up the mill's minimum if a shortage costs more than the difference", async () => {
    expect(await treated(11)).toEqual([400 * 8 + 200 * 18, 0]);
  });

  it("leaves the mill short if it costs less", async () => {
    expect(await treated(9)).toEqual([600 * 18, 400 * 9]);
  });
});
