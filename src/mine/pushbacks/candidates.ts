/** Whole layouts to start from, each with a sequence that suits it. */

import { bestOf } from "../../core/math/lists";
import type { Random } from "../../core/math/random";
import type { Sequence } from "./cut-schedule";
import type { Candidate, DesignSearch } from "./design-search";
import { OUTSIDE, type Way } from "./layout";
import { drawBetween, purchaseMoves, sequenceMoves } from "./sequence-moves";
import { type ShellChoice, type ShellLayouts, USUAL_SHAPE } from "./shell-layouts";
import { drawAlternating, drawOffset, type Offset, sidedLayout } from "./sided-layouts";
import { respaced, splitPushback } from "./split-pushback";

/** Moves on a layout's sequence: few, since many layouts are tried and they only have to be ranked. */
const DRAWS_PER_LAYOUT = 400;
/** A split begins with the sequence of the layout that it came from, so it needs fewer. */
const DRAWS_PER_SPLIT = DRAWS_PER_LAYOUT / 3;
/** Moves shift priorities away from the times that they stand for, so they are reset this often. */
const DRAWS_PER_RESET = 100;
/** Every number of pushbacks up to this is tried. More are reached only by variation. */
const MOST_USUAL_SHELLS = 6;
/** Few enough to leave gaps between the pushbacks' numbers, for later splits. */
const MOST_SHELLS = 10;
/** The layouts in rings that are tried. Spacings are in working widths, so below 1 a ring would be too narrow. */
const RINGS = { count: 5, spacings: [1.1, 1.4] };
/** Standard deviations that keep a variation near its parent: in pushbacks for `count`, and relative for the others. */
const VARIATION = { count: 0.7, size: 0.12, growth: 0.2, spacing: 0.08 };
/** One variation in this many fills its gaps the other way, and one in this many is mended strictly. */
const RARELY = 5;
/** The search among sided layouts. */
const SIDED = {
  /** The range of the final pit's size, against that of the best layout of shells. */
  leastSize: 0.9,
  mostSize: 1.5,
  /** The share of the tries that are drawn afresh. The rest vary the best so far. */
  freshShare: 0.6,
  /** The relative standard deviation of a change of size. */
  resizing: 0.06,
};
/** How many pushbacks are being dug at a time, in the sequences that a layout is first tried with. */
const OVERLAPS = [1, 1.3, 1.7, 2.2, 3, 4.5];

export const bestCandidate = <Kind extends Candidate>(candidates: Kind[]): Kind =>
  bestOf(candidates, ({ value }) => value);

/** Keeps each change of the sequence that loses nothing. */
export function improveSequence(search: DesignSearch, draws: number, random: Random): Candidate {
  // Purchases are left alone: a rough sequence does best by buying nothing and closing early, and would never recover.
  const kinds = sequenceMoves.length - purchaseMoves.length;
  for (let draw = 0; draw < draws; draw++) {
    if (draw % DRAWS_PER_RESET === 0) search.resetPriorities();
    // The first kind, which shifts benches, is drawn twice as often as each of the others.
    const move = sequenceMoves[random.below(kinds + 1) % kinds];
    if (move.propose(search, random) && search.gain() >= 0) search.commit();
    else search.discard();
  }
  search.keepIfBest();
  return search.best;
}

/** Removes a layout's slivers, and gives it a sequence with the pace and the purchases of `like`. */
export function tryLayout(
  search: DesignSearch,
  pushback: Uint8Array,
  way: Way,
  isStrict: boolean,
  like: Sequence,
  random: Random,
): Candidate {
  const { layout, cuts } = search;
  layout.isStrict = isStrict;
  for (const attempt of [way, "later"] as const) {
    layout.load(pushback);
    layout.checkAll();
    if (layout.mend(attempt, false)) break;
  }
  layout.isStrict = false;
  search.begin(like);
  const ranks = [...Array(cuts.pushbacks).keys()].map(
    (pushbackNumber) =>
      [...Array(pushbackNumber).keys()].filter((other) =>
        search.problem.geometry?.isGiven.some((_, mine) => cuts.isUsed(other, mine)),
      ).length,
  );
  const sequences = OVERLAPS.map((overlap) => ({
    ...like,
    priority: like.priority.map(
      (_, cut) =>
        (ranks[Math.floor(cut / cuts.benches)] ?? 0) + (overlap * (cut % cuts.benches)) / cuts.benches,
    ),
  }));
  search.begin(bestOf(sequences, (sequence) => cuts.run(sequence)));
  return improveSequence(search, DRAWS_PER_LAYOUT, random);
}

/**
 * The best pushbacks that can be made of shells: every usual number of them is tried, and then variations on
 * the best.
 */
export function bestOfShells(
  search: DesignSearch,
  layoutOf: ShellLayouts,
  variations: number,
  random: Random,
): Candidate & { choice: ShellChoice } {
  const tried: (Candidate & { choice: ShellChoice })[] = [];
  const attempt = (choice: ShellChoice, way: Way = "earlier", isStrict = false): void => {
    if (tried.length > 1 && search.shouldStop()) return;
    tried.push({
      ...tryLayout(search, layoutOf(choice), way, isStrict, (tried[0] ?? search).sequence, random),
      choice,
    });
    tried.sort((a, b) => b.value - a.value);
  };
  attempt({ count: 1, size: 1, growth: 1, isInward: true }, "earlier", true);
  // One pushback shows how much of the pit the mine can dig in its life.
  const reached =
    Math.min(
      1,
      search.blocksMined() / tried[0].pushback.filter((pushbackNumber) => pushbackNumber < OUTSIDE).length,
    ) || 1;
  for (const isInward of [true, false])
    for (let count = 2; count <= MOST_USUAL_SHELLS; count++)
      attempt({ count, size: USUAL_SHAPE.size * reached, growth: USUAL_SHAPE.growth, isInward });
  for (const isInward of [true, false])
    for (const spacing of RINGS.spacings)
      attempt(
        { count: RINGS.count, size: USUAL_SHAPE.size * reached, growth: 1, isInward, spacing },
        "later",
      );
  for (let variation = 0; variation < variations; variation++) {
    // Vary one of the two best so far.
    const { count, size, growth, isInward, spacing } = tried[random.below(2)].choice;
    const choice = {
      count: Math.max(1, Math.min(MOST_SHELLS, count + Math.round(VARIATION.count * random.normal()))),
      size: Math.min(1, size * Math.exp(VARIATION.size * random.normal())),
      growth: growth * Math.exp(VARIATION.growth * random.normal()),
      isInward: isInward !== (random.below(RARELY) === 0),
      spacing: spacing && Math.max(1, spacing * Math.exp(VARIATION.spacing * random.normal())),
    };
    attempt(choice, random.below(2) === 0 ? "later" : "earlier", random.below(RARELY) === 0);
  }
  return tried[0];
}

/** The best pushbacks that widen the pit from side to side, found by changing one offset or the final pit at a time. */
export function bestOfSided(
  search: DesignSearch,
  layoutOf: ShellLayouts,
  like: Candidate & { choice: ShellChoice },
  tries: number,
  random: Random,
): Candidate {
  const { benches } = search.layout.geometry;
  const width = (): [number, number] => benches[random.below(benches.length)].width;
  let best: (Candidate & { size: number; isInward: boolean; offsets: Offset[] }) | undefined;
  for (let attempt = 0; attempt < tries && !search.shouldStop(); attempt++) {
    let isInward = random.below(2) === 0;
    let [size, offsets] = [
      Math.min(1, like.choice.size * drawBetween(random, SIDED.leastSize, SIDED.mostSize)),
      drawAlternating(width(), random),
    ];
    if (best && attempt >= SIDED.freshShare * tries) {
      const at = random.below(best.offsets.length);
      isInward = best.isInward;
      const isResized = random.below(2) === 0;
      size = best.size * Math.exp(isResized ? SIDED.resizing * random.normal() : 0);
      offsets = isResized
        ? best.offsets
        : best.offsets.toSpliced(at, random.below(2), drawOffset(width(), benches.length, random));
    }
    const layout = sidedLayout(
      search.problem,
      layoutOf({ count: 1, size, growth: 1, isInward }),
      offsets.slice(0, MOST_SHELLS),
    );
    const found = tryLayout(search, layout, "later", false, (best ?? like).sequence, random);
    if (!best || found.value > best.value) best = { ...found, size, isInward, offsets };
  }
  return best ?? like;
}

/** The best of some tries at splitting a pushback, even if it loses: its walls have yet to be fitted. */
export function bestSplit(search: DesignSearch, from: Candidate, tries: number, random: Random): Candidate {
  const start = respaced(from, search.cuts.benches);
  const countOf = ({ pushback }: Candidate): number => new Set(pushback).size;
  const [found, before]: [Candidate[], number] = [[], countOf(from)];
  for (let attempt = 0; attempt < tries; attempt++) {
    search.resume(start);
    if (!splitPushback(search, random)) search.discard();
    else {
      search.begin(search.sequence);
      if (countOf(search.best) > before) found.push(improveSequence(search, DRAWS_PER_SPLIT, random));
    }
  }
  return found.length > 0 ? bestCandidate(found) : from;
}
