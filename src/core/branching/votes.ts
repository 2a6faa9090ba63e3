import type { Branching, Period } from "../model/complex";
import { type OpenBranch, undecided } from "./open-branch";
import type { Option } from "./option";
import { nextDecision, type Tally, tally, type Vote } from "./threshold";

/** One option's votes at one frontier, and what came of them. */
export interface VoteCount extends Tally, Pick<OpenBranch, "scenarios" | "turns" | "frontier"> {
  option: Option;
  votes: Vote[];
  /** False if the frontier moved on and the scenarios voted again. */
  isFinal: boolean;
}

/**
 * Decides on the option whose period comes first, if its window opens at the frontier. Otherwise the frontier
 * jumps to where the next window opens, which saves the look-aheads of the periods between.
 * `byOption` holds the votes on each undecided option.
 */
export function countVotes(
  branch: OpenBranch,
  byOption: Vote[][],
  periods: Period[],
  branching: Branching,
): { counts: VoteCount[]; decision?: VoteCount; frontier: number } {
  const { scenarios, turns, frontier } = branch;
  const options = undecided(branch, periods.length);
  const counts = options.map(({ option, from }, index): VoteCount => {
    const votes = byOption[index];
    const next = nextDecision(votes, periods, branching);
    const cast = votes.filter((vote) => vote !== null);
    const result = next ?? tally(votes, cast.length > 0 ? Math.min(...cast) : from, periods, branching);
    return { ...result, scenarios, turns, frontier, option, votes, isFinal: next === null };
  });
  const live = counts.filter(({ verdict }) => verdict !== "none");
  const isDue = (count: VoteCount): boolean => count.window[0] <= options[counts.indexOf(count)].from;
  const nextOpening = Math.min(
    periods.length,
    ...live.filter((count) => !isDue(count)).map(({ window }) => window[0]),
  );
  const [decision] = live.filter(isDue).sort((a, b) => a.period - b.period);
  if (!decision || decision.period > nextOpening) {
    for (const count of counts) count.isFinal &&= nextOpening === periods.length;
    return { counts, frontier: nextOpening };
  }
  for (const count of counts) count.isFinal = count === decision;
  return { counts, decision, frontier: decision.period };
}
