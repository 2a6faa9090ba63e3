import type { Decisions } from "../plan/decisions";
import type { Random } from "../random";
import { type AnnealResult, anneal, type Move } from "./annealer";
import { investmentMoves } from "./moves/change-investment";
import { movesFor } from "./moves/plan-moves";
import type { PlanSearch } from "./plan-search";
import type { TaskControl } from "./pool";
import type { Problem } from "./problem";

export interface SearchSettings {
  moves: number;
  heat: number;
  paperMoves: boolean;
}

export interface Searched extends AnnealResult {
  /** For each leaf. */
  decisions: Decisions[];
  objective: number;
}

/** With this few blocks one annealing is soon over, and fresh attempts do more good than a longer one. */
const SMALL = 400;
const MOVES_PER_BLOCK_IN_RESTART = 250;

export const isSmall = (problem: Problem): boolean => problem.blocks.length <= SMALL;

/** Forces a purchase or two to change, whatever it costs now. The annealing after it shows whether it was worth it. */
function kick(search: PlanSearch, moves: Move<PlanSearch>[], random: Random): void {
  for (let left = random.below(3), draws = 0; left > 0 && draws < 50 && moves.length > 0; draws++) {
    if (!moves[random.below(moves.length)].propose(search, random)) search.discard();
    else {
      search.gain();
      search.commit();
      left--;
    }
  }
}

/** Anneals a plan. On a small problem it then restarts from the best so far, at other heats and with other purchases. */
export async function searchPlan(
  search: PlanSearch,
  settings: SearchSettings,
  random: Random,
  control: TaskControl,
  moves: Move<PlanSearch>[] = movesFor(search, settings.paperMoves),
): Promise<Searched> {
  const perRestart = Math.max(3000, MOVES_PER_BLOCK_IN_RESTART * search.problem.blocks.length);
  const rounds = isSmall(search.problem) ? Math.max(1, Math.floor(settings.moves / perRestart)) : 1;
  const run = (round: number, heat: number, used: Move<PlanSearch>[]): Promise<AnnealResult> =>
    anneal(
      search,
      used,
      {
        moves: settings.moves / rounds,
        heat,
        shouldStop: control.shouldStop,
        onStep: ({ best }, progress) => control.report((round + progress) / rounds, best),
      },
      random,
    );
  const result: Searched = {
    ...(await run(0, settings.heat, moves)),
    decisions: search.decisions(),
    objective: search.objective,
  };
  const kicks = moves.filter((move) => investmentMoves.includes(move));
  for (let round = 1; round < rounds && !control.shouldStop(); round++) {
    for (const [index, branch] of search.branches.entries()) branch.load(result.decisions[index]);
    kick(search, kicks, random);
    search.forgetBest();
    const { evaluated, seconds } = await run(
      round,
      30 ** random.uniform() / 2,
      round % 2 ? moves.filter((move) => !kicks.includes(move)) : moves,
    );
    result.evaluated += evaluated;
    result.seconds += seconds;
    if (search.objective > result.objective + 1e-12 * Math.abs(result.objective))
      Object.assign(result, { decisions: search.decisions(), objective: search.objective });
  }
  return result;
}
