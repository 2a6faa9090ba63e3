import { type AnnealResult, anneal, type Move } from "../../core/anneal/annealer";
import type { Random } from "../../core/math/random";
import type { Decisions } from "../../core/model/decisions";
import { isSmall } from "../../core/model/problem";
import type { TaskControl } from "../../core/tasks";
import { movesFor } from "../moves/plan-moves";
import type { FullSearch } from "../problem/problem";
import { hop } from "./basin-hopping";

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

/** The moves of a small problem's annealing, and their greatest share of all. The rest do more good in basin hopping. */
const SMALL_ANNEALING = { perBlock: 250, least: 3000, share: 0.5 };

/** Anneals a plan. A small problem then goes on to basin hopping, unless only the paper's moves are wanted. */
export async function searchPlan(
  search: FullSearch,
  settings: SearchSettings,
  random: Random,
  control: TaskControl,
  moves: Move<FullSearch>[] = movesFor(search, settings.paperMoves),
): Promise<Searched> {
  if (settings.moves === 0)
    return {
      evaluated: 0,
      seconds: 0,
      steps: [],
      decisions: search.decisions(),
      objective: search.objective,
    };
  const hops = isSmall(search.problem) && !settings.paperMoves;
  const enough = Math.max(SMALL_ANNEALING.least, SMALL_ANNEALING.perBlock * search.problem.blocks.length);
  const share = hops ? Math.min(SMALL_ANNEALING.share, enough / settings.moves) : 1;
  const { shouldStop } = control;
  const result = await anneal(
    search,
    moves,
    {
      moves: share * settings.moves,
      heat: settings.heat,
      shouldStop,
      onStep: ({ best }, progress) => control.report(share * progress, best),
    },
    random,
  );
  if (share < 1 && !shouldStop()) {
    const began = Date.now();
    const { temperature } = result.steps[0].byMove[moves.findIndex(({ scale }) => scale === "blocks")];
    result.evaluated += await hop(
      search,
      moves,
      { draws: (1 - share) * settings.moves, temperature: temperature / settings.heat },
      random,
      { shouldStop, report: (progress, best) => control.report(share + (1 - share) * progress, best) },
    );
    result.seconds += (Date.now() - began) / 1000;
  }
  return { ...result, decisions: search.decisions(), objective: search.objective };
}
