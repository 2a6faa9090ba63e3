import type { Branching } from "../model/complex";
import { type Period, TIME_TOLERANCE } from "../model/complex";

/** The period in which a scenario would buy an investment, counted from 0, or null for never. */
export type Vote = number | null;

/** What the votes in one window decide (Eq. 1, 2). */
export interface Tally {
  /** The first and last period of the window. */
  window: [number, number];
  /** The positions of the votes that lie in it. */
  investors: number[];
  share: number;
  verdict: "none" | "fork" | "all";
  /** t*: the mean of the votes in the window, with a half rounded up. */
  period: number;
}

/** Shares such as 12 / 30 and 0.4 differ by rounding alone. */
const SHARE_TOLERANCE = 1e-9;

/** Counts the votes in the window t +/- omega that opens at period `first`. */
export function tally(
  votes: Vote[],
  first: number,
  periods: Period[],
  { threshold, window, minScenarios }: Branching,
): Tally {
  const last = periods.findLastIndex(
    ({ start }) => start <= periods[first].start + 2 * window + TIME_TOLERANCE,
  );
  const investors = [...votes.keys()].filter((index) => {
    const vote = votes[index];
    return vote !== null && vote >= first && vote <= last;
  });
  const share = investors.length / votes.length;
  const mean = investors.reduce((sum, index) => sum + (votes[index] as number), 0) / investors.length;
  const isSplit = share >= threshold - SHARE_TOLERANCE && share <= 1 - threshold + SHARE_TOLERANCE;
  const canFork =
    periods.length > 1 && Math.min(investors.length, votes.length - investors.length) >= minScenarios;
  // Outside R to 1 - R, and where a side would be too small to plan for, the majority decides for all.
  const verdict = isSplit && canFork ? "fork" : share > 0.5 ? "all" : "none";
  // Nothing is known before the first period, so a fork waits for the second.
  const period = Math.max(investors.length > 0 ? Math.floor(mean + 0.5) : first, verdict === "fork" ? 1 : 0);
  return { window: [first, last], investors, share, verdict, period };
}

/**
 * The first window that would decide something, or null. A scenario whose period has gone by counts as buying at
 * once. The first window opens at the earliest vote: one that opened sooner would be half empty, and would take in
 * only part of a group of votes that belong together.
 */
export function nextDecision(votes: Vote[], periods: Period[], branching: Branching): Tally | null {
  const cast = votes.filter((vote) => vote !== null);
  for (let first = Math.min(periods.length, ...cast); first < periods.length; first++) {
    const result = tally(
      votes.map((vote) => (vote === null ? null : Math.max(vote, first))),
      first,
      periods,
      branching,
    );
    if (result.verdict !== "none") return result;
  }
  return null;
}
