/** Cuts a deposit down to the blocks that might pay, and ranks those in nested pits. */

import type { Case } from "../../case/case";
import { clustersOf } from "../../case/clusters";
import { addTo } from "../../core/math/lists";
import type { Adjacency } from "../../core/model/adjacency";
import type { Geology } from "../../core/model/problem";
import { arcPitFinder, clearOf, type PitFinder, pitFinder } from "../pit/pit-finder";
import { shellsByFactor } from "../pit/revenue-shells";
import { optimisticWorth } from "./block-worth";
import type { Reference } from "./reference";

/** A deposit this small is searched whole: blending or the mining width may want a block that no pit does. */
const SEARCHED_WHOLE = 2000;
/** The shares of the ore's worth at which nested pits are found. The pit at 1 is the expected pit. */
const REVENUE_FACTORS = [0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1, 1.15, 1.3, 1.6, 2];

export const geologyOf = (source: Case): Geology => ({
  complex: source.complex,
  clusters: clustersOf(source),
  scenarios: source.training.map((realization) => source.scenario(realization)),
});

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
      const minePit = finders[mine](worth.subarray(firstBlock, firstBlock + model.blockCount));
      pit.value += minePit.value;
      pit.inside.set(minePit.inside, firstBlock);
    });
    return pit;
  };
}

/** For each block, how many of the nested pits leave it out. */
export function shellsOf(
  predecessors: Adjacency,
  worth: Float64Array,
  tonnes: Float64Array,
): { shell: Uint8Array; expectedShells: number } {
  // Every block costs at least as much to move as the poorest; what it earns above that is scaled.
  const stripping = worth.reduce(
    (least, value, block) => (tonnes[block] > 0 ? Math.min(least, value / tonnes[block]) : least),
    0,
  );
  const scaled = (factor: number): Float64Array =>
    worth.map((value, block) => factor * value + (1 - factor) * stripping * tonnes[block]);
  return {
    shell: Uint8Array.from(shellsByFactor(arcPitFinder(predecessors), REVENUE_FACTORS, scaled)),
    expectedShells: REVENUE_FACTORS.indexOf(1) + 1,
  };
}

/** The blocks that may pay, marked with 1, and what each is expected to earn. */
export function candidateBlocks(
  source: Case,
  geology: Geology,
  reference: Reference,
  keep?: (block: number) => boolean,
): { kept: Uint8Array; expected: Float64Array } {
  const expected = new Float64Array(source.blockCount);
  const kept = new Uint8Array(source.blockCount).map((_, block) =>
    Number(source.blockCount <= SEARCHED_WHOLE || keep?.(block)),
  );
  const findPit = pitFinderOf(source);
  for (const scenario of geology.scenarios)
    addTo(expected, optimisticWorth(geology, scenario, reference), 1 / geology.scenarios.length);
  const meanPit = findPit(expected).inside;
  for (const scenario of geology.scenarios) {
    const worth = optimisticWorth(geology, scenario, reference);
    // NaN leaves a block out, so this finds what the scenario would add to the mean pit.
    for (let block = 0; block < meanPit.length; block++) if (meanPit[block]) worth[block] = Number.NaN;
    const { inside } = findPit(worth);
    for (let block = 0; block < kept.length; block++) kept[block] |= meanPit[block] | inside[block];
  }
  return { kept, expected };
}
