/** Whole layouts to start from, each with a sequence that suits it. */

import { bestOf } from "../../core/math/lists";
import type { Random } from "../../core/math/random";
import type { Sequence } from "./cut-schedule";
import type { Candidate, DesignSearch } from "./design-search";
import { OUTSIDE, type Way } from "./layout";
import { drawBetween, purchaseMoves, sequenceMoves } from "./sequence-moves";
import type { ShellChoice, ShellLayouts } from "./shell-layouts";
import { drawAlternating, drawOffset, type Offset, sidedLayout } from "./sided-layouts";
import { respaced, splitPushback } from "./split-pushback";

const DRAWS_PER_LAYOUT = 400;
const MOST_SHELLS = 10;
/** How many pushbacks are being dug at a time, in the sequences that a layout is first tried with. */
const OVERLAPS = [1, 1.3, 1.7, 2.2, 3, 4.5];

export const bestCandidate = <Kind extends Candidate>(candidates: Kind[]): Kind =>
  bestOf(candidates, ({ value }) => value);

/** Keeps each change of the sequence that loses nothing. */
export function improveSequence(search: DesignSearch, draws: number, random: Random): Candidate {
  // A rough sequence would do best by closing early and buying nothing, and could never get back. So purchases wait.
  const kinds = sequenceMoves.length - purchaseMoves.length;
  for (let draw = 0; draw < draws; draw++) {
    if (draw % 100 === 0) search.resetPriorities();
    const move = sequenceMoves[random.below(kinds + 1) % kinds];
    if (move.propose(search, random) && search.gain() >= 0) search.commit();
    else search.discard();
  }
  search.keepIfBest();
  return search.best;
}

/** Rids a layout of slivers, and gives it a sequence, with the pace and the purchases of `like`. */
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
    (own) =>
      [...Array(own).keys()].filter((other) =>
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

/** The best pushbacks that can be made of shells: every usual number of them is tried, and then variations on the best. */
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
    Math.min(1, search.blocksMined() / tried[0].pushback.filter((own) => own < OUTSIDE).length) || 1;
  for (const isInward of [true, false])
    for (let count = 2; count <= 6; count++) attempt({ count, size: 0.9 * reached, growth: 1.4, isInward });
  for (const isInward of [true, false])
    for (const spacing of [1.1, 1.4])
      attempt({ count: 5, size: 0.9 * reached, growth: 1, isInward, spacing }, "later");
  for (let variation = 0; variation < variations; variation++) {
    const { count, size, growth, isInward, spacing } = tried[random.below(2)].choice;
    const choice = {
      count: Math.max(1, Math.min(MOST_SHELLS, count + Math.round(0.7 * random.normal()))),
      size: Math.min(1, size * Math.exp(0.12 * random.normal())),
      growth: growth * Math.exp(0.2 * random.normal()),
      isInward: isInward !== (random.below(5) === 0),
      spacing: spacing && Math.max(1, spacing * Math.exp(0.08 * random.normal())),
    };
    attempt(choice, random.below(2) === 0 ? "later" : "earlier", random.below(5) === 0);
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
      Math.min(1, like.choice.size * drawBetween(random, 0.9, 1.5)),
      drawAlternating(width(), random),
    ];
    if (best && attempt >= 0.6 * tries) {
      const at = random.below(best.offsets.length);
      isInward = best.isInward;
      const isResized = random.below(2) === 0;
      size = best.size * Math.exp(isResized ? 0.06 * random.normal() : 0);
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
      if (countOf(search.best) > before) found.push(improveSequence(search, DRAWS_PER_LAYOUT / 3, random));
    }
  }
  return found.length > 0 ? bestCandidate(found) : from;
}
