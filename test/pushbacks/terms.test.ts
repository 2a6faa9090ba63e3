import { describe, expect, it } from "vitest";
import { annealPlan, audit, evaluate, loadCase, midTermPlan } from "../../dist/index";
import { problemWithinPits } from "../../dist/mine/problem";
import { workingsOf } from "../../dist/plan/workings";
import { WidthCounts } from "../../dist/studies/terms/width-counts";
import { boxCase, cellsWhere, planBy } from "../geometry/support.mjs";
import { dice, range } from "../support/dice.mjs";
import { lensCase } from "./support.mjs";

/** A plan of one pushback, with a panel for each bench of each year. Every block is ore. */
async function yearlyPlan(size, yearOf, mine) {
  const source = await loadCase(boxCase(size, () => ({ CU: 5 }), mine));
  const panels = [1, 2, 3]
    .flatMap((year) =>
      range(size[2])
        .reverse()
        .map((bench) => cellsWhere(source, (cell) => cell.iz === bench && yearOf(cell) === year)),
    )
    .filter((cells) => cells.length > 0);
  return { source, plan: planBy(source, yearOf, { pushbacks: { pit: [panels] } }) };
}
const inTerms = ({ source, plan }, terms) => midTermPlan(source, plan, { years: 1, terms, effort: "quick" });
const blocksOf = ({ plan }, count) => plan.root.periods.slice(0, count).map(({ blocks }) => blocks.pit);
const sorted = (cells) => cells.flat().sort((a, b) => a - b);

describe("the terms of a mineable plan", () => {
  it("share one panel evenly and keep the width, though the limit is no whole number of blocks", async () => {
    const targets = [{ attribute: "tonnes", max: 4200, surplusCost: 100 }];
    const yearly = await yearlyPlan([7, 6, 1], () => 1, { mineable: { width: 20 }, targets });
    const cut = await inTerms(yearly, 4);
    expect(sorted(blocksOf(cut, 4).map(({ length }) => length))).toEqual([10, 10, 11, 11]);
    expect(audit(cut.training.case, cut.plan)).toEqual([]);
    expect(cut.objective).toBeGreaterThan(evaluate(yearly.source, yearly.plan).objective);
    expect(cut.warnings.join()).not.toContain("terms");
    const further = await annealPlan(cut.training.case, { from: cut.plan, moves: 100 });
    expect(audit(cut.training.case, further.plan)).toEqual([]);
  });

  it("start a lower bench before the one above is finished, to keep every block in its year", async () => {
    const yearOf = ({ ix, iy, iz }) => Number(iz === 1 || (ix > 0 && ix < 3 && iy > 0 && iy < 3));
    const yearly = await yearlyPlan([10, 4, 2], yearOf, { mineable: { width: 20, sinkingRate: 20 } });
    const cut = await inTerms(yearly, 2);
    expect(sorted(blocksOf(cut, 2))).toEqual(sorted(blocksOf(yearly, 1)));
    expect(blocksOf(cut, 2).map(({ length }) => length)).toEqual([22, 22]);
    expect(audit(cut.training.case, cut.plan)).toEqual([]);
  });

  it("say why blocks must leave their year, and name a number of terms that holds them", async () => {
    // The two benches at the foot of a cliff wait for the two at its top, and two terms sink one bench each.
    const yearOf = ({ ix, iz }) => Number(iz > 1 || ix >= 4);
    const spec = boxCase(
      [8, 4, 4],
      ({ ix, iz }) => (iz < 2 || ix < 4) && { CU: 5, ANGLE: iz > 0 ? 45 : 90 },
      {
        mineable: { sinkingRate: 20 },
        slope: { column: "ANGLE", angle: 45, benches: 1 },
      },
    );
    const source = await loadCase(spec);
    const yearly = { source, plan: planBy(source, yearOf) };
    const [warning] = (await inTerms(yearly, 2)).warnings;
    expect(warning).toMatch(/had to move to another year.*sinkingRate/);
    const terms = Number(/Ask for (\d+)/.exec(warning)[1]);
    expect(sorted(blocksOf(await inTerms(yearly, terms), terms))).toEqual(sorted(blocksOf(yearly, 1)));
  });

  it("say so when a year holds too few workings to be even", async () => {
    const cut = await inTerms(await yearlyPlan([6, 3, 1], () => 1, { mineable: { width: 30 } }), 4);
    expect(audit(cut.training.case, cut.plan)).toEqual([]);
    expect(cut.warnings[0]).toMatch(/uneven, to keep its width.*18 blocks.*takes 9/);
  });
});

it.each([1, 2, 3])("keeps count of the measure as blocks of lenses %i change their term", async (seed) => {
  const source = await loadCase(lensCase(seed));
  const { geometry, blocks } = problemWithinPits(source);
  const [{ model }, { whole }, never] = [source.mines[0], dice(`counts/${seed}`), 6];
  const period = Int16Array.from(blocks, (block) => (model.iz[block] > 1 ? model.ix[block] >> 2 : never));
  const counts = new WidthCounts(geometry, period, never);
  for (const _ of range(200)) {
    const block = whole(0, blocks.length - 1);
    if (period[block] === never) continue;
    period[block] = whole(0, 3);
    counts.move(block, period[block]);
  }
  const all = new Int16Array(model.blockCount).fill(never);
  for (const [index, block] of blocks.entries()) all[block] = period[index];
  const rows = workingsOf(model, all, never, geometry.benches[0].width);
  for (const [key, count] of Object.entries(counts.byMine[0]))
    expect(count, key).toBe(rows.reduce((total, row) => total + row[key], 0));
});
