import type { Case, Scenario } from "../../case/case";
import type { Adjacency } from "../../core/model/adjacency";
import { TONNES } from "../../core/model/complex";
import { fitToGround } from "../../mine/digging/geometry";
import { membersOf } from "../pit/closure";
import { arcPitFinder, clearOf, type PitFinder, pitFinder } from "../pit/pit-finder";
import { shellsByFactor } from "../pit/revenue-shells";
import { hopefulWorth } from "./block-worth";
import { referenceOf } from "./operating-point";
import { expectedPit, type Problem, problemOf } from "./problem";
import { reblockedPit } from "./reblocked";
import { addTo, geologyOf } from "./rock";

/** A deposit this small is searched whole: blending or the mining width may want a block that no pit does. */
const SEARCHED_WHOLE = 2000;
/** The shells of the expected pit are the pits at these shares of the ore's worth; larger ones lie outside it. */
const REVENUE_FACTORS = [0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1, 1.15, 1.3, 1.6, 2];

/** Finds the ultimate pit of each mine, clear of excluded ground, and joins them. */
export function pitFinderOf(source: Case): PitFinder {
  const finders = source.mines.map(({ model }, mine) =>
    clearOf(
      source.ground(mine).excluded,
      pitFinder(model, source.slope(mine), () => source.predecessors(mine)),
    ),
  );
  return (worth) => {
    const pit = { value: 0, inside: new Uint8Array(worth.length) };
    source.mines.forEach(({ firstBlock, model }, mine) => {
      const own = finders[mine](worth.subarray(firstBlock, firstBlock + model.blockCount));
      pit.value += own.value;
      pit.inside.set(own.inside, firstBlock);
    });
    return pit;
  };
}

/** For each block, how many of the nested pits leave it out. */
function shellsOf(predecessors: Adjacency, worth: Float64Array, tonnes: Float64Array): Uint8Array {
  // Every block costs at least as much to move as the poorest; what it earns above that is scaled.
  const stripping = worth.reduce(
    (least, value, block) => (tonnes[block] > 0 ? Math.min(least, value / tonnes[block]) : least),
    0,
  );
  const scaled = (factor: number): Float64Array =>
    worth.map((value, block) => factor * value + (1 - factor) * stripping * tonnes[block]);
  return Uint8Array.from(shellsByFactor(arcPitFinder(predecessors), REVENUE_FACTORS, scaled));
}

/**
 * The problem on the blocks of the expected pit, those that some training realization would go on to mine from it,
 * and those in `keep`. `extra` scenarios follow the training ones.
 */
export function problemWithinPits(
  source: Case,
  extra: Scenario[] = [],
  keep?: (block: number) => boolean,
): Problem {
  const geology = geologyOf(source);
  const reference = referenceOf(geology);
  const expected = new Float64Array(source.blockCount);
  const kept = new Uint8Array(source.blockCount).map((_, block) =>
    Number(source.blockCount <= SEARCHED_WHOLE || keep?.(block)),
  );
  const findPit = pitFinderOf(source);
  for (const scenario of geology.scenarios)
    addTo(expected, hopefulWorth(geology, scenario, reference), 1 / geology.scenarios.length);
  const core = findPit(expected).inside;
  for (const scenario of geology.scenarios) {
    const worth = hopefulWorth(geology, scenario, reference);
    for (let block = 0; block < core.length; block++) if (core[block]) worth[block] = Number.NaN;
    const { inside } = findPit(worth);
    for (let block = 0; block < kept.length; block++) kept[block] |= core[block] | inside[block];
  }
  fitToGround(source, kept);
  const blocks = membersOf(kept);
  const problem = problemOf(source, [...geology.scenarios, ...extra], blocks);
  const worth = Float64Array.from(blocks, (block) => expected[block]);
  const shells = {
    shell: shellsOf(problem.predecessors, worth, problem.scenarios[0].amounts[TONNES]),
    expectedShells: REVENUE_FACTORS.indexOf(1) + 1,
  };
  const reblocked = problem.geometry?.isDesigned
    ? undefined
    : reblockedPit(source, blocks, expectedPit(shells));
  return { ...problem, ...shells, reference, worth, reblocked };
}
