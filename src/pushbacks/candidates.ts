/** Whole layouts to start from, each with a sequence that suits it. */

import { bestOf } from "../problem/rock";
import type { Random } from "../random";
import type { Sequence } from "./cut-schedule";
import type { Candidate, DesignSearch } from "./design-search";
import { OUTSIDE, type Way } from "./layout";
import { drawBetween, sequenceMoves } from "./sequence-moves";
import type { ShellChoice, ShellLayouts } from "./shell-layouts";
import { drawOffset, type Offset, sidedLayout } from "./sided-layouts";
import { respaced, splitPushback } from "./split-pushback";

const DRAWS_PER_LAYOUT = 300;
const MOST_SHELLS = 10;
/** A pushback's priority rises by this much from its top to its bottom, so that the next is begun a little before it ends. */
const OVERLAP = 5;

export const bestCandidate = <Kind extends Candidate>(candidates: Kind[]): Kind =>
  bestOf(candidates, ({ value }) => value);

/** Keeps each change of the sequence that loses nothing. */
export function improveSequence(search: DesignSearch, draws: number, random: Random): Candidate {
  for (let draw = 0; draw < draws; draw++) {
    if (draw % 100 === 0) search.resetPriorities();
    const move = sequenceMoves[random.below(2) * random.below(sequenceMoves.length)];
    if (move.propose(search, random) && search.gain() >= 0) search.commit();
    else search.discard();
  }
  search.keepIfBest();
  return search.best;
}

/** Rids a layout of slivers, and gives it a sequence, with the pace and the purchases of `like`. */
function tryLayout(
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
  const priority = like.priority.map(
    (_, cut) => Math.floor(cut / cuts.benches) + (OVERLAP * (cut % cuts.benches)) / cuts.benches,
  );
  search.begin({ ...like, priority });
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
    tried.push({
      ...tryLayout(search, layoutOf(choice), way, isStrict, (tried[0] ?? search).sequence, random),
      choice,
    });
    tried.sort((a, b) => b.value - a.value);
  };
  attempt({ count: 1, size: 1, growth: 1 }, "earlier", true);
  // One pushback shows how much of the pit the mine can dig in its life.
  const reached =
    Math.min(1, search.blocksMined() / tried[0].pushback.filter((own) => own < OUTSIDE).length) || 1;
  for (const size of [reached, 0.8 * reached])
    for (let count = 2; count <= 6; count++) attempt({ count, size, growth: 1.4 });
  for (let variation = 0; variation < variations; variation++) {
    const { count, size, growth } = tried[random.below(2)].choice;
    const choice = {
      count: Math.max(1, Math.min(MOST_SHELLS, count + Math.round(0.7 * random.normal()))),
      size: Math.min(1, size * Math.exp(0.12 * random.normal())),
      growth: growth * Math.exp(0.2 * random.normal()),
    };
    attempt(choice, random.below(3) === 0 ? "later" : "earlier", random.below(5) === 0);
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
  const draw = (): Offset => drawOffset(benches[random.below(benches.length)].width, benches.length, random);
  let best: (Candidate & { size: number; offsets: Offset[] }) | undefined;
  for (let attempt = 0; attempt < tries; attempt++) {
    let [size, offsets] = [
      like.choice.size * drawBetween(random, 0.9, 1.3),
      Array.from({ length: 2 + random.below(4) }, draw),
    ];
    if (best && attempt >= tries / 4) {
      const [kind, at] = [random.below(5), random.below(best.offsets.length + 1)];
      size = best.size * Math.exp(kind < 2 ? 0.08 * random.normal() : 0);
      offsets =
        kind === 0
          ? best.offsets
          : kind === 1
            ? best.offsets.toSpliced(at, 1)
            : best.offsets.toSpliced(at, kind === 2 ? 0 : 1, draw());
    }
    const layout = sidedLayout(
      search.problem,
      layoutOf({ count: 1, size, growth: 1 }),
      offsets.slice(0, MOST_SHELLS),
    );
    const found = tryLayout(
      search,
      layout,
      random.below(2) === 0 ? "later" : "earlier",
      false,
      (best ?? like).sequence,
      random,
    );
    if (!best || found.value > best.value) best = { ...found, size, offsets };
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
