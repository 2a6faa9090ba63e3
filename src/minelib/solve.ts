import { availableParallelism } from "node:os";
import { InputError } from "../core/errors";
import { loadHighs } from "../engine/lp/highs";
import { withoutForbidden } from "../engine/lp/relaxation/forbidden";
import { blockCountOf, type LinearMine, restrictMine } from "../engine/lp/relaxation/linear-mine";
import { maximumClosure, membersOf } from "../engine/pit/closure";
import { TaskPool } from "../engine/search/pool";
import { type Extraction, extractionsOf, profitOf } from "./extractions";
import { bestProfits } from "./first-plans";
import { Limits } from "./limits";
import { LinearSearch } from "./linear-search";
import { offerWithSplices } from "./splice";
import type { Standing, tasks } from "./tasks";

export interface LinearOptions {
  /** When to be done, as from `Date.now`. */
  deadline: number;
  seed: number;
  threads?: number;
  start: "lp" | "greedy";
  paperMoves?: boolean;
  /** Ends the search early, with its best plan so far. */
  signal?: AbortSignal;
  onProgress?: (stage: string) => void;
}

export interface LinearResult {
  /** Missing if no plan that meets the limits was found. */
  extractions?: Extraction[];
  value: number;
  /** No plan is worth more. -Infinity proves that there is none. */
  bound: number;
  /** Whether the bound is within 0.01% of the LP optimum. */
  boundIsTight: boolean;
  /** How many moves were evaluated. */
  moves: number;
}

/** The bound's closure holds about 70 bytes for each block and period. */
const MOST_NODES = 50_000_000;
/** The most of the time that the bound may take. */
const BOUND_SHARE = 0.5;
/** The first round works on all periods at once. It takes this long per block, within these shares of the time left. */
const WHOLE = { millisecondsPerBlock: 2.2, leastShare: 0.1, mostShare: 0.7 };
const ROUNDS = 12;
const ROUND_MILLISECONDS_PER_BLOCK = 0.25;
const SHORTEST_ROUND = 100;

/** The exact answer to a problem with one period and no limits. */
export function solvePit(mine: LinearMine): LinearResult {
  const { value, inside } = maximumClosure(mine.profit, mine.predecessors);
  const extractions = Array.from(membersOf(inside), (block) => ({
    block,
    destination: 0,
    period: 0,
    fraction: 1,
  }));
  return { extractions, value, bound: value, boundIsTight: true, moves: 0 };
}

/** The blocks that a best plan may need. Only if mining less can break no limit are these the ultimate pit's. */
function candidates(mine: LinearMine): Int32Array {
  const lessIsSafe =
    mine.lower.every((limit) => limit <= 0) && mine.use.amount.every((amount) => amount >= 0);
  return lessIsSafe
    ? membersOf(maximumClosure(bestProfits(mine), mine.predecessors).inside)
    : withoutForbidden(mine).kept;
}

/** Schedules a linear mine under hard limits, and bounds how much better a schedule could be. */
export async function solveLinear(whole: LinearMine, options: LinearOptions): Promise<LinearResult> {
  const kept = candidates(whole);
  if (kept.length * whole.periods * whole.destinations > MOST_NODES)
    throw new InputError(
      `The ${kept.length} blocks that may be mined, times periods and destinations, are more than ${MOST_NODES}. Use larger blocks or fewer periods.`,
    );
  if (kept.length === 0) {
    const isMet = whole.lower.every((limit, row) => limit <= 0 && whole.upper[row] >= 0);
    return {
      extractions: isMet ? [] : undefined,
      value: 0,
      bound: isMet ? 0 : -Infinity,
      boundIsTight: true,
      moves: 0,
    };
  }
  const mine = restrictMine(whole, kept);
  const { threads = availableParallelism(), signal } = options;
  const pool = new TaskPool<LinearMine, typeof tasks>(require.resolve("./tasks"), mine, threads, signal);
  if (mine.destinations > 1) await loadHighs();
  const { standing, ...result } = await search(mine, pool, { ...options, threads }).finally(() =>
    pool.close(),
  );
  if (standing.value === -Infinity) return { ...result, value: -Infinity };
  const found = await extractionsOf(mine, standing.plan, standing.prices);
  const value = profitOf(mine, found);
  const extractions = found.map((extraction) => ({ ...extraction, block: kept[extraction.block] }));
  return { ...result, extractions, value, bound: Math.max(value, result.bound) };
}

/** In each round every thread anneals from the best plan so far, and their results are spliced. */
async function search(
  mine: LinearMine,
  pool: TaskPool<LinearMine, typeof tasks>,
  {
    threads,
    start,
    seed,
    signal,
    paperMoves = false,
    onProgress,
    ...options
  }: LinearOptions & { threads: number },
): Promise<Omit<LinearResult, "value"> & { standing: Standing }> {
  const blocks = blockCountOf(mine);
  // Time is kept back to split destinations, write the files and end the process.
  const deadline =
    options.deadline - 250 - (mine.destinations > 1 ? 300 + 20 * mine.periods : 0) - 0.015 * blocks;
  const left = (): number => deadline - Date.now();
  onProgress?.("bounding");
  const { bound, boundIsTight, typicalLoss, expectedPeriod, ...first } = await pool.run("begin", {
    start,
    deadline: Date.now() + BOUND_SHARE * left(),
  });
  const judge = new LinearSearch(mine, new Limits(mine, first.prices), first.plan);
  judge.offer({ ...first.plan, period: new Int16Array(blocks).fill(mine.periods) });
  judge.offer(first.plan);
  const isSolved = (): boolean =>
    bound === -Infinity || bound - judge.bestObjective <= 1e-9 * Math.abs(bound);
  const wholeShare = Math.max(WHOLE.leastShare, (WHOLE.millisecondsPerBlock * blocks) / left());
  let from: Standing = first;
  let moves = 0;
  for (let round = 0; left() > SHORTEST_ROUND && !signal?.aborted && !isSolved(); round++) {
    onProgress?.(
      judge.best ? `best ${Math.round(judge.bestObjective).toLocaleString("en-US")}` : "meeting the limits",
    );
    const share = round === 0 ? Math.min(WHOLE.mostShare, wholeShare) : 1 / Math.max(1, ROUNDS - round);
    const length = Math.min(
      left(),
      Math.max(share * left(), SHORTEST_ROUND, ROUND_MILLISECONDS_PER_BLOCK * blocks),
    );
    const input = {
      from,
      typicalLoss,
      paperMoves,
      whole: round === 0,
      expectedPeriod: round === 0 && start === "lp" && !paperMoves ? expectedPeriod : undefined,
      deadline: Date.now() + length,
    };
    const results = await Promise.all(
      Array.from({ length: threads }, (_, thread) =>
        pool.run("improve", { ...input, seed: `${seed}/${round}/${thread}` }),
      ),
    );
    for (const result of results) {
      moves += result.moves;
      offerWithSplices(judge, result.plan);
    }
    from = results.reduce((best, result) => (result.value > best.value ? result : best));
    // Mining nothing may be the best plan so far, but it is no place to search from.
    if (judge.best && from.value > -Infinity)
      from = { ...from, plan: judge.best, value: judge.bestObjective };
  }
  const standing = { plan: judge.best ?? from.plan, value: judge.bestObjective, prices: from.prices };
  return { standing, bound, boundIsTight, moves };
}
