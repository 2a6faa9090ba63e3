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
import { type LinearPlan, LinearSearch } from "./linear-search";
import { offerWithSplices } from "./splice";
import type { Incumbent, tasks } from "./tasks";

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
const FIRST_ROUND = { millisecondsPerBlock: 2.2, leastShare: 0.1, mostShare: 0.7 };
/**
 * Where plans are repacked, the parts of several combine well. Each thread then makes several starts in the first
 * round, if there is time for them.
 */
const STARTS = { most: 4, millisecondsPerBlock: 0.8 };
/**
 * Threads share their best plan between rounds. There are fewer rounds if these would be shorter than the limits
 * below.
 */
const ROUNDS = 12;
const ROUND_MILLISECONDS_PER_BLOCK = 0.25;
const SHORTEST_ROUND_MILLISECONDS = 100;
/** Milliseconds kept back from the search to write the files and end the process. */
const TO_FINISH = { base: 250, perBlock: 0.015 };
/** Milliseconds kept back to split blocks between destinations, which takes an LP for each period. */
const TO_SPLIT = { base: 300, perPeriod: 20 };
/** A plan within this relative gap of the bound is optimal but for rounding error, so the search ends. */
const OPTIMAL_GAP = 1e-9;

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

/** The blocks that a best plan may need: the ultimate pit, unless a limit can force a plan to mine beyond it. */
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
  const { incumbent, ...result } = await search(mine, pool, { ...options, threads }).finally(() =>
    pool.close(),
  );
  if (incumbent.value === -Infinity) return { ...result, value: -Infinity };
  const found = await extractionsOf(mine, incumbent.plan, incumbent.prices);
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
): Promise<Omit<LinearResult, "value"> & { incumbent: Incumbent }> {
  const blocks = blockCountOf(mine);
  const toSplit = mine.destinations > 1 ? TO_SPLIT.base + TO_SPLIT.perPeriod * mine.periods : 0;
  const deadline = options.deadline - TO_FINISH.base - toSplit - TO_FINISH.perBlock * blocks;
  const left = (): number => deadline - Date.now();
  onProgress?.("bounding");
  const { bound, boundIsTight, typicalLoss, expectedPeriod, rowDuals, ...first } = await pool.run("begin", {
    start,
    deadline: Date.now() + BOUND_SHARE * left(),
  });
  // This search makes no moves. It values the threads' plans, and keeps the best of all.
  const overall = new LinearSearch(mine, new Limits(mine, first.prices), first.plan);
  overall.offer({ ...first.plan, period: new Int16Array(blocks).fill(mine.periods) });
  overall.offer(first.plan);
  const isSolved = (): boolean =>
    bound === -Infinity || bound - overall.bestObjective <= OPTIMAL_GAP * Math.abs(bound);
  const repacks = mine.destinations === 1 && !paperMoves;
  const firstPerBlock = repacks
    ? STARTS.most * STARTS.millisecondsPerBlock
    : FIRST_ROUND.millisecondsPerBlock;
  const firstShare = Math.max(FIRST_ROUND.leastShare, (firstPerBlock * blocks) / left());
  let starts: LinearPlan[] = [];
  let from: Incumbent = first;
  let moves = 0;
  for (let round = 0; left() > SHORTEST_ROUND_MILLISECONDS && !signal?.aborted && !isSolved(); round++) {
    onProgress?.(
      overall.best
        ? `best ${Math.round(overall.bestObjective).toLocaleString("en-US")}`
        : "meeting the limits",
    );
    const share = round === 0 ? Math.min(FIRST_ROUND.mostShare, firstShare) : 1 / Math.max(1, ROUNDS - round);
    const length = Math.min(
      left(),
      Math.max(share * left(), SHORTEST_ROUND_MILLISECONDS, ROUND_MILLISECONDS_PER_BLOCK * blocks),
    );
    const input = {
      from,
      typicalLoss,
      paperMoves,
      allPeriods: round === 0,
      expectedPeriod: round === 0 && start === "lp" && !paperMoves ? expectedPeriod : undefined,
      ...(repacks && { rowDuals, starts }),
    };
    const affordable = Math.max(1, Math.round(length / (STARTS.millisecondsPerBlock * blocks)));
    const [began, turns] = [Date.now(), repacks && round === 0 ? Math.min(STARTS.most, affordable) : 1];
    const results = await Promise.all(
      Array.from({ length: turns * threads }, (_, task) =>
        pool.run("improve", {
          ...input,
          deadline: began + (length * (1 + Math.floor(task / threads))) / turns,
          seed: `${seed}/${round}/${task}`,
        }),
      ),
    );
    if (round === 0) starts = results.map(({ plan }) => plan);
    for (const result of results) {
      moves += result.moves;
      offerWithSplices(overall, result.plan);
    }
    from = results.reduce((best, result) => (result.value > best.value ? result : best));
    // Mining nothing may be the best plan so far, but it is no place to search from.
    if (overall.best && from.value > -Infinity)
      from = { ...from, plan: overall.best, value: overall.bestObjective };
  }
  const incumbent = { plan: overall.best ?? from.plan, value: overall.bestObjective, prices: from.prices };
  return { incumbent, bound, boundIsTight, moves };
}
