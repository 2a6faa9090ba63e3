/** The case of a mid-term plan, whose first periods are cut into terms. */

import type { Case } from "../../case/case";
import type { CaseSpec } from "../../case/schema";
import { settingsOf } from "../../core/ledger/settings";
import { mean, sum } from "../../core/math/lists";
import { type Period, TONNES } from "../../core/model/complex";
import type { Decisions } from "../../core/model/decisions";
import type { FullProblem } from "../../engine/problem/problem";

type TargetSpec = CaseSpec["locations"][number]["targets"][number];

/** In each period. One would change nothing, and twelve are the months of a year. */
export const [FEWEST_TERMS, MOST_TERMS] = [2, 12];

/** The original period of each finer one, if the first `divided` are cut into terms. */
export const parentsOf = (periods: Period[], divided: number, terms: number): number[] =>
  periods.flatMap((_, period) => new Array<number>(period < divided ? terms : 1).fill(period));

/** The years that each finer period lasts. */
export const lengthsOf = (periods: Period[], parents: number[]): number[] =>
  parents.map((parent) => periods[parent].length / parents.filter((other) => other === parent).length);

/** The mean tonnes of each block that a path takes from a mine in a period. */
export const tonnesDug = (
  { complex, mineOf, scenarios }: FullProblem,
  { period }: Decisions,
  mine: number,
  minedIn: number,
): number[] =>
  [...period.keys()]
    .filter((block) => period[block] === minedIn && mineOf[block] === mine)
    .map(
      (block) =>
        mean(scenarios.map(({ amounts }) => amounts[TONNES][block])) /
        (complex.sites[mine].dilution?.factors[TONNES] ?? 1),
    );

/**
 * By period: the tonnes a year by which a mine's limits must widen for its terms to hold whole blocks. 45 blocks that
 * fill a year do not go into four terms of 11.25.
 */
function roomForBlocks(
  problem: FullProblem,
  paths: Decisions[],
  parents: number[],
  target: number,
): { below: number; above: number }[] {
  const { complex } = problem;
  return complex.periods.map(({ length }, period) => {
    const terms = parents.filter((parent) => parent === period).length;
    const room = { below: 0, above: 0 };
    for (const decisions of terms > 1 ? paths : []) {
      const blocks = tonnesDug(problem, decisions, complex.targets[target].site, period);
      if (blocks.length % terms === 0) continue;
      const { lower, upper } = settingsOf(complex, decisions, period);
      const [least, most] = [Math.floor, Math.ceil].map(
        (round) => terms * round(blocks.length / terms) * mean(blocks),
      );
      // A limit that the whole period misses is missed by its terms too.
      room.below = Math.max(room.below, (Math.min(lower[target], sum(blocks)) - least) / length);
      room.above = Math.max(room.above, (most - Math.max(upper[target], sum(blocks))) / length);
    }
    return room;
  });
}

/** The same case with finer periods, for some paths of a plan. */
export function caseInTerms(source: Case, parents: number[], problem: FullProblem, paths: Decisions[]): Case {
  const { complex, spec } = source;
  const spread = (values: TargetSpec["max"], changes: number[] = []): TargetSpec["max"] => {
    if (values === undefined || (!Array.isArray(values) && !changes.some(Boolean))) return values;
    return parents.map(
      (parent) => (Array.isArray(values) ? values[parent] : values) + (changes[parent] ?? 0),
    );
  };
  const inTerms = (target: TargetSpec, room: { below: number; above: number }[] = []): TargetSpec => ({
    ...target,
    min: spread(
      target.min,
      room.map(({ below }) => -below),
    ),
    max: spread(
      target.max,
      room.map(({ above }) => above),
    ),
  });
  const atMine = (mine: number, target: TargetSpec, index: number): TargetSpec => {
    const compiled = complex.targets.findIndex(({ site }) => site === mine) + index;
    const { slot, isRate } = complex.targets[compiled];
    return inTerms(target, slot === TONNES && isRate ? roomForBlocks(problem, paths, parents, compiled) : []);
  };
  const prices = [...source.training, ...source.heldOut].map(
    (realization) => source.scenario(realization).prices,
  );
  return source.variant({
    periods: lengthsOf(complex.periods, parents),
    realizations: { training: source.training.length, heldOut: source.heldOut.length },
    prices: Object.fromEntries(
      complex.priceNames.map((name, price) => [
        name,
        { paths: prices.map((path) => parents.map((parent) => path[parent][price])) },
      ]),
    ),
    mines: spec.mines.map((site, mine) => ({
      ...site,
      targets: site.targets.map((target, index) => atMine(mine, target, index)),
    })),
    locations: spec.locations.map((site) => ({
      ...site,
      targets: site.targets.map((target) => inTerms(target)),
    })),
  });
}
