/** Chooses purchases, and with each choice tries whole layouts. */

import { freeInvestments } from "../../core/anneal/scope";
import type { Random } from "../../core/math/random";
import { copyDecisions, type Decisions } from "../../core/model/decisions";
import { keepAtWork } from "../../core/start/capacity";
import { resequenced } from "./anneal-design";
import { ranked, shellCandidates, sidedCandidates, tryLayout } from "./candidates";
import type { Sequence } from "./cut-schedule";
import { type Candidate, type DesignSearch, STRICT } from "./design-search";
import { type ShellLayouts, USUAL_SHAPE } from "./shell-layouts";

/** For each choice of purchases. */
export interface LayoutTries {
  /** Variations on the best layouts of shells. */
  shells: number;
  /** Layouts that widen the pit from side to side, and the `strictness` with which they are ranked. */
  sided: number;
  strictness: number;
  /** How many of each kind are returned, and how many of those get a better sequence and new purchases. */
  kept: number;
  resequenced: number;
}

/**
 * The first purchases are chosen twice: from the base units on a usual layout, and from all that can be bought on a
 * layout of many shells that ignores the width.
 */
const FIRST_LAYOUTS = [
  { count: 4, strictness: STRICT, isAmple: false },
  { count: 10, strictness: 0, isAmple: true },
];

/**
 * Sequences to start from, each with other purchases. A rough layout may do best in a shallow pit with no purchase, and
 * moving its walls would never lead to the deep pit that pays for one.
 */
async function firstSequences(
  search: DesignSearch,
  layoutOf: ShellLayouts,
  blank: Decisions,
  random: Random,
): Promise<Sequence[]> {
  const [first, found] = [search.sequence, new Map<string, Sequence>()];
  const { complex } = search.problem;
  const ample = copyDecisions(blank);
  for (const index of freeInvestments(complex, search.scope))
    keepAtWork(complex, ample, index, Number.POSITIVE_INFINITY, 0, complex.periods.length);
  for (const { count, strictness, isAmple } of FIRST_LAYOUTS) {
    search.strictness = strictness;
    const layout = layoutOf({ count, ...USUAL_SHAPE, isInward: true });
    const start = tryLayout(
      search,
      layout,
      "earlier",
      strictness > 0,
      isAmple ? { ...first, units: ample.units } : first,
      random,
    );
    const { sequence } = await resequenced(search, start, random);
    // Purchases after the end of the life cost nothing, so they are left over, and would make a longer life look dear.
    const made = sequence.units.subarray(0, search.cuts.life * complex.investments.length);
    const units = isAmple ? sequence.units.map((_, entry) => made[entry] ?? 0) : sequence.units;
    if (!found.has(made.join())) found.set(made.join(), { ...sequence, units });
  }
  return [...found.values()];
}

/** The best few layouts of each kind, in order. */
export async function firstLayouts(
  search: DesignSearch,
  layoutOf: ShellLayouts,
  blank: Decisions,
  tries: LayoutTries,
  random: Random,
): Promise<Candidate[]> {
  const found: Candidate[] = [];
  for (const sequence of await firstSequences(search, layoutOf, blank, random)) {
    search.strictness = STRICT;
    const shells = shellCandidates(search, layoutOf, sequence, tries.shells, random);
    search.strictness = tries.strictness;
    for (const kind of [shells, sidedCandidates(search, layoutOf, shells[0], tries.sided, random)])
      for (const [rank, layout] of kind.slice(0, tries.kept).entries())
        found.push(rank < tries.resequenced ? await resequenced(search, layout, random) : layout);
  }
  return ranked(found).map(({ pushback, sequence, value, narrowCost }) => ({
    pushback,
    sequence,
    value,
    narrowCost,
  }));
}
