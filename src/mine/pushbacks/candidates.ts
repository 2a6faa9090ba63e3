/** Whole layouts to start from, each with a sequence that suits it. */

import { bestOf } from "../../core/math/lists";
import type { Random } from "../../core/math/random";
import type { Sequence } from "./cut-schedule";
import type { Candidate, DesignSearch } from "./design-search";
import { OUTSIDE, type Way } from "./layout";
import { drawBetween, purchaseMoves, sequenceMoves } from "./sequence-moves";
import { type ShellChoice, type ShellLayouts, USUAL_SHAPE } from "./shell-layouts";
import { drawAlternating, drawOffset, type Offset, sidedLayout } from "./sided-layouts";
import { splitPushback } from "./split-pushback";

/** A split begins with the sequence of the layout that it came from, so it needs only this share of the moves. */
const SPLIT_SHARE = 1 / 3;
/** Moves shift priorities away from the times that they stand for, so they are reset this often. */
const DRAWS_PER_RESET = 100;
/** Every number of pushbacks up to this is tried. More are reached only by variation. */
const MOST_USUAL_SHELLS = 6;
export const USUAL_SHELLS = 4;
/** Few enough to leave gaps between the pushbacks' numbers, for later splits. */
const MOST_SHELLS = 10;
/**
 * The layouts in rings that are tried. Spacings are in working widths, so below 1 a ring would be too narrow. A spacing
 * suits only a pit that it divides evenly, so each is tried with every size.
 */
const RINGS = { count: 5, spacings: [1.1, 1.22, 1.4], sizes: [0.95, 0.87, 0.79, 0.7] };
/** The best usual layout is also tried smaller, in so many steps, down to about half. */
const SHRINKING = { steps: 5, factor: 0.88 };
/** Standard deviations that keep a variation near its parent: in pushbacks for `count`, and relative for the others. */
const VARIATION = { count: 0.7, size: 0.12, growth: 0.2, spacing: 0.08 };
/** A kind of layout or of variation that seldom pays is tried one time in this many. */
const RARELY = 5;
/** The search among sided layouts. */
const SIDED = {
  /** The range of the final pit's size, against that of the best layout of shells. */
  leastSize: 0.9,
  mostSize: 1.5,
  /** The share of the tries that are drawn afresh. The rest vary one of the best so far. */
  freshShare: 0.5,
  /** How many of the best. */
  parents: 4,
  /** The relative standard deviation of a change of size. */
  resizing: 0.06,
};
/** How many pushbacks are being dug at a time, in the sequences that a layout is first tried with. */
const OVERLAPS = [1, 1.3, 1.7, 2.2, 3, 4.5];

/**
 * What a design should be worth once it keeps the width. Its cost for narrow blocks grows as their square, so the
 * last of them earns twice the mean cost, and giving them all up loses at least that much.
 */
const promiseOf = ({ value, narrowCost }: Candidate): number => value - narrowCost;

/** The most promising first, without those that only repeat another's value. */
export const ranked = <Kind extends Candidate>(candidates: Kind[]): Kind[] =>
  candidates
    .toSorted((a, b) => promiseOf(b) - promiseOf(a))
    .filter(({ value }, index, sorted) => value !== sorted[index - 1]?.value);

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
  return improveSequence(search, search.drawsPerLayout, random);
}

type ShellCandidate = Candidate & { choice: ShellChoice };

/**
 * Pushbacks made of shells, the best first. Every usual number of them is tried, and then variations on the best.
 * With no variations, only one usual layout is tried.
 */
export function shellCandidates(
  search: DesignSearch,
  layoutOf: ShellLayouts,
  like: Sequence,
  variations: number,
  random: Random,
): ShellCandidate[] {
  const tried: ShellCandidate[] = [];
  const attempt = (choice: ShellChoice, way: Way = "earlier", isStrict = false): void => {
    if (tried.length > 1 && search.shouldStop()) return;
    tried.push({
      ...tryLayout(search, layoutOf(choice), way, isStrict, tried[0]?.sequence ?? like, random),
      choice,
    });
    tried.sort((a, b) => promiseOf(b) - promiseOf(a));
  };
  attempt({ count: 1, size: 1, growth: 1, isInward: true }, "earlier", true);
  // One pushback shows how much of the pit the mine can dig in its life.
  const reached =
    Math.min(
      1,
      search.blocksMined() / tried[0].pushback.filter((pushbackNumber) => pushbackNumber < OUTSIDE).length,
    ) || 1;
  if (variations === 0) {
    attempt({ ...USUAL_SHAPE, count: USUAL_SHELLS, size: USUAL_SHAPE.size * reached, isInward: true });
    return ranked(tried);
  }
  for (const isInward of [true, false])
    for (let count = 2; count <= MOST_USUAL_SHELLS; count++)
      attempt({ count, size: USUAL_SHAPE.size * reached, growth: USUAL_SHAPE.growth, isInward });
  for (const [index, spacing] of RINGS.spacings.entries())
    for (const [step, size] of RINGS.sizes.entries())
      attempt(
        { count: RINGS.count, size: size * reached, growth: 1, isInward: (index + step) % 2 === 0, spacing },
        "later",
      );
  // The expected pit is found at the best prices, so it may be far too large.
  for (let { choice } = tried[0], step = 0; step < SHRINKING.steps; step++) {
    choice = { ...choice, size: SHRINKING.factor * choice.size };
    attempt(choice, choice.spacing ? "later" : "earlier");
  }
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
  return ranked(tried);
}

/** Pushbacks that widen the pit from side to side, the best first. Later tries change one offset or the final pit of the best. */
export function sidedCandidates(
  search: DesignSearch,
  layoutOf: ShellLayouts,
  like: ShellCandidate,
  tries: number,
  random: Random,
): Candidate[] {
  const { benches } = search.layout.geometry;
  const width = (): [number, number] => benches[random.below(benches.length)].width;
  const offset = (): Offset => drawOffset(width(), benches.length, random);
  let tried: (Candidate & { size: number; isInward: boolean; offsets: Offset[] })[] = [];
  for (let attempt = 0; attempt < tries && !search.shouldStop(); attempt++) {
    let isInward = random.below(2) === 0;
    let size = Math.min(1, like.choice.size * drawBetween(random, SIDED.leastSize, SIDED.mostSize));
    let offsets =
      random.below(RARELY) === 0
        ? drawAlternating(width(), random)
        : Array.from({ length: 2 + random.below(MOST_USUAL_SHELLS) }, offset);
    if (tried.length > 0 && attempt >= SIDED.freshShare * tries) {
      const parent = tried[random.below(Math.min(SIDED.parents, tried.length))];
      const isResized = random.below(RARELY) === 0;
      isInward = parent.isInward;
      size = parent.size * Math.exp(isResized ? SIDED.resizing * random.normal() : 0);
      offsets = isResized
        ? parent.offsets
        : parent.offsets.toSpliced(random.below(parent.offsets.length), random.below(2), offset());
    }
    const layout = sidedLayout(
      search.problem,
      layoutOf({ count: 1, size, growth: 1, isInward }),
      offsets.slice(0, MOST_SHELLS),
    );
    const found = tryLayout(search, layout, "later", false, (tried[0] ?? like).sequence, random);
    tried = ranked([...tried, { ...found, size, isInward, offsets }]);
  }
  return tried;
}

/** The best of some tries at splitting a pushback, even if it loses: its walls have yet to be fitted. */
export function bestSplit(search: DesignSearch, from: Candidate, tries: number, random: Random): Candidate {
  const countOf = ({ pushback }: Candidate): number => new Set(pushback).size;
  const [found, before]: [Candidate[], number] = [[], countOf(from)];
  for (let attempt = 0; attempt < tries; attempt++) {
    search.resume(from);
    if (!splitPushback(search, random)) search.discard();
    else {
      search.begin(search.sequence);
      if (countOf(search.best) > before)
        found.push(improveSequence(search, SPLIT_SHARE * search.drawsPerLayout, random));
    }
  }
  return ranked(found)[0] ?? from;
}
