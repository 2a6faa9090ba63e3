/** Cuts a deposit down to the blocks that might pay, and ranks those in nested pits. */

import type { Case } from "../../case/case";
import { clustersOf } from "../../case/clusters";
import { addTo, sum } from "../../core/math/lists";
import type { Adjacency } from "../../core/model/adjacency";
import { type Complex, type Target, TONNES } from "../../core/model/complex";
import type { Geology } from "../../core/model/problem";
import { membersOf } from "../pit/closure";
import { arcPitFinder, clearOf, type PitFinder, pitFinder } from "../pit/pit-finder";
import { shellsByFactor } from "../pit/revenue-shells";
import { optimisticWorth } from "./block-worth";
import type { Reference } from "./reference";

/** A deposit this small is searched whole: blending or the mining width may want a block that no pit does. */
const SEARCHED_WHOLE = 2000;
/** The shares of the ore's worth at which nested pits are found. The pit at 1 is the expected pit. */
export const REVENUE_FACTORS = [0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1, 1.15, 1.3, 1.6, 2];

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

/** The blocks' worths at a revenue factor. Every block costs at least as much to move as the poorest; what it earns above that is scaled. */
export function worthByFactor(worth: Float64Array, tonnes: Float64Array): (factor: number) => Float64Array {
  const stripping = worth.reduce(
    (least, value, block) => (tonnes[block] > 0 ? Math.min(least, value / tonnes[block]) : least),
    0,
  );
  return (factor) => worth.map((value, block) => factor * value + (1 - factor) * stripping * tonnes[block]);
}

/** For each block, how many of the nested pits leave it out. */
export function shellsOf(
  predecessors: Adjacency,
  worth: Float64Array,
  tonnes: Float64Array,
): { shell: Uint8Array; expectedShells: number } {
  const scaled = worthByFactor(worth, tonnes);
  return {
    shell: Uint8Array.from(shellsByFactor(arcPitFinder(predecessors), REVENUE_FACTORS, scaled)),
    expectedShells: REVENUE_FACTORS.indexOf(1) + 1,
  };
}

/** Whether a pit holds enough rock for every minimum that costs something to miss. Only tonnes are sure to be there. */
function coversMinimums({ complex, clusters, scenarios }: Geology, pit: Int32Array): boolean {
  const [{ amounts, cluster }] = scenarios;
  const tonnesFor = (site: number): number => {
    const reaches = clusters.map(({ mine, destinations }) => mine === site || destinations.includes(site));
    return pit.reduce((total, block) => total + (reaches[cluster[block]] ? amounts[TONNES][block] : 0), 0);
  };
  return shortageTargets(complex).every(
    ({ site, slot, isRate, lower }) =>
      slot === TONNES &&
      isRate &&
      tonnesFor(site) >=
        sum(complex.periods.map(({ length }, period) => Math.max(0, lower[period]) * length)),
  );
}

const shortageTargets = ({ targets }: Complex): Target[] =>
  targets.filter(({ shortageCost, isRatio }) => shortageCost > 0 && !isRatio);

/**
 * A high cost of shortage makes even barren rock seem to pay, though a plant needs only so much. This says whether it
 * more than doubles a pit that could fill the plants anyway.
 */
function isInflatedByShortages(
  geology: Geology,
  reference: Reference,
  findPit: PitFinder,
  inside: Uint8Array,
): boolean {
  if (shortageTargets(geology.complex).length === 0) return false;
  const worth = optimisticWorth(geology, geology.scenarios[0], reference, false);
  const paying = membersOf(findPit(worth).inside);
  return membersOf(inside).length > 2 * paying.length && coversMinimums(geology, paying);
}

/** The blocks that may pay, marked with 1, and what each is expected to earn. */
export function candidateBlocks(
  source: Case,
  geology: Geology,
  reference: Reference,
  keep?: (block: number) => boolean,
): { kept: Uint8Array; expected: Float64Array } {
  const kept = new Uint8Array(source.blockCount).map((_, block) =>
    Number(source.blockCount <= SEARCHED_WHOLE || keep?.(block)),
  );
  const findPit = pitFinderOf(source);
  const onAverage = (countsShortages: boolean) => {
    const expected = new Float64Array(source.blockCount);
    const share = 1 / geology.scenarios.length;
    for (const scenario of geology.scenarios)
      addTo(expected, optimisticWorth(geology, scenario, reference, countsShortages), share);
    return { countsShortages, expected, meanPit: findPit(expected).inside };
  };
  const generous = onAverage(true);
  const { countsShortages, expected, meanPit } =
    source.blockCount > SEARCHED_WHOLE && isInflatedByShortages(geology, reference, findPit, generous.meanPit)
      ? onAverage(false)
      : generous;
  for (const scenario of geology.scenarios) {
    const worth = optimisticWorth(geology, scenario, reference, countsShortages);
    // NaN leaves a block out, so this finds what the scenario would add to the mean pit.
    for (let block = 0; block < meanPit.length; block++) if (meanPit[block]) worth[block] = Number.NaN;
    const { inside } = findPit(worth);
    for (let block = 0; block < kept.length; block++) kept[block] |= meanPit[block] | inside[block];
  }
  return { kept, expected };
}
