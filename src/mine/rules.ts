/** What a real mine adds to a search, plugged into the engine. */

import { countsLife } from "../case/finance";
import { type FullProblem, type MineRules, overAllBlocks, type ProblemData } from "../engine/problem/problem";
import { isErratic } from "../engine/search/effort";
import { DigLimits, withinDigLimits } from "./digging/dig-limits";
import { panelsOf, underDesign } from "./digging/panels";
import { lifeMoves } from "./finance/change-life";
import { withEnd } from "./finance/stopping";
import { HardFlow } from "./overflow/hard-flow";
import { inPanels } from "./pushbacks/panel-weights";
import { faceMoves } from "./pushbacks/shift-face";

const rules: MineRules = {
  underDesign,
  withinDigLimits,
  limitsOf(problem, { design, stopped }) {
    if (!problem.geometry && !stopped) return undefined;
    const limits = problem.geometry && new DigLimits(problem, problem.geometry, design);
    return {
      predecessors: limits?.panels?.predecessors,
      areKept: ({ period, trialBlock, trialFrom, trialTo, trialSize }) =>
        !stopped?.some((idle) => trialTo.subarray(0, trialSize).includes(idle)) &&
        (limits?.areKept(period, trialBlock, trialFrom, trialSize) ?? true),
    };
  },
  scheduleMoves({ problem, focus }, onBlocks) {
    const { design } = focus.decisions;
    if (!design || !problem.geometry) return onBlocks;
    return [...faceMoves(panelsOf(problem, design)), ...(design.hasPanels.includes(false) ? onBlocks : [])];
  },
  suitedToPanels(search, moves) {
    const { problem, focus } = search;
    const hasPanels = focus.decisions.design?.hasPanels ?? [];
    const suits = hasPanels.includes(true) && (!hasPanels.includes(false) || isErratic(problem));
    return suits ? moves.map((move) => inPanels(search, move)) : moves;
  },
  lifeMoves: ({ problem }) => (countsLife(problem.complex) ? lifeMoves : []),
  gainFromStopping(source, problem, { scenarios, decisions }, leastLife) {
    // A plan on the mean model has no training realization to be judged by.
    if (!source.complex.finance || scenarios.some((scenario) => scenario >= source.training.length)) return 0;
    const leaf = { scenarios, decisions: overAllBlocks(source, problem, decisions) };
    return withEnd(source, leaf, { admission: problem.admission, leastLife }).gain;
  },
  flowOf({ admission, clusters, complex }, rock, destination) {
    const mine = clusters.map((cluster) => cluster.mine);
    return new HardFlow(complex, admission && { admission, rock, mine, destination });
  },
};

/** Functions cannot be sent to a thread, so a problem travels as data, and gets its rules on arrival. */
export const withRules = (data: ProblemData): FullProblem => ({ ...data, rules });
