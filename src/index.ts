/** The public interface. Every name here is kept working in later releases; nothing else is. */

export { type BlockRow, blockRows } from "./case/block-rows";

// It adds fields to the types of a plan. A bare import brings them into the published declarations too.
import "./mine/reacting/format";

export type { Case } from "./case/case";
export type { CaseInput, CaseSpec } from "./case/schema";
export { plotAnnealing } from "./charts/annealing";
export { plotBlocks } from "./charts/blocks";
export { plotCashFlow } from "./charts/cash-flow";
export { plotChanges, plotMovedBlocks } from "./charts/changes";
export { plotClusters } from "./charts/clusters";
export { plotCumulativeNpv } from "./charts/cumulative-npv";
export { plotCurve } from "./charts/curve";
export { plotCutOff } from "./charts/cut-off";
export { plotDestinations } from "./charts/destinations";
export type { Figure } from "./charts/figure";
export { plotFinalPits } from "./charts/final-pits";
export { plotFleet } from "./charts/fleet";
export { plotFlows } from "./charts/flows";
export { plotFlowsheet } from "./charts/flowsheet";
export { plotFrontier } from "./charts/frontier";
export { plotGradeTonnage } from "./charts/grade-tonnage";
export { plotLadder } from "./charts/ladder";
export { plotMineability } from "./charts/mineability";
export { plotModeEffects } from "./charts/mode-effects";
export { plotModes } from "./charts/modes";
export { plotNpv } from "./charts/npv";
export { plotPit } from "./charts/pit";
export { plotPitByPit } from "./charts/pit-by-pit";
export { plotPlanViews } from "./charts/plan-views";
export { plotPrices } from "./charts/prices";
export { plotBenches, plotPushbacks } from "./charts/pushbacks";
export { plotRiskProfile } from "./charts/risk-profile";
export { plotRule } from "./charts/rule";
export { plotSchedule } from "./charts/schedule";
export { plotStudy } from "./charts/study";
export { plotSweep } from "./charts/sweep";
export { plotTree } from "./charts/tree";
export { plotTriggers } from "./charts/triggers";
export { plotVotes } from "./charts/votes";
export { plotWaterfall } from "./charts/waterfall";
export { plotWhereToDrill } from "./charts/where-to-drill";
export { InputError } from "./core/errors";
export { kMeans } from "./core/model/k-means";
export type { Fork, PeriodPlan, Plan, PlanNode, Rule } from "./core/plan/plan";
export type { ReadOptions } from "./deposit/source";
export type { CustomMove, Trial } from "./engine/moves/custom-move";
export type { Checkpoint, JobOptions, Progress } from "./engine/search/options";
export {
  type BlockModelSummary,
  describeBlockModel,
  type LoadedBlockModel,
  readBlockModel,
} from "./io/block-model/read";
export { type CheckpointFolder, openCheckpoint } from "./io/checkpoint";
export { loadCase } from "./io/load-case";
export { loadPlan, savePlan } from "./io/plan-file";
export type { ForkTrial } from "./mine/adaptive/trials";
export { audit } from "./plan/audit";
export { type EvaluateOptions, type Evaluation, evaluate } from "./plan/evaluation";
export type { Violation } from "./plan/fit";
export type { Outlook } from "./plan/outlook";
export type { Values } from "./plan/rows";
export type { VotingRound } from "./plan/voting-round";
export { reportHtml } from "./report/html/report";
export { summarise } from "./report/summary";
export { writeResults } from "./report/write-results";
export type { AdaptiveSolution } from "./studies/adaptive";
export { type AnnealOptions, annealPlan } from "./studies/anneal-plan";
export { type CompareOptions, compare } from "./studies/compare";
export type { Comparison, PairedGain, Step } from "./studies/comparison";
export { type Frontier, type FrontierOptions, frontier } from "./studies/frontier";
export { type ValueScheduleOptions, valueSchedule } from "./studies/given-schedule";
export type { Instruction } from "./studies/instructions";
export { type MidTermOptions, midTermPlan } from "./studies/mid-term";
export { type NestedPitOptions, type NestedPits, nestedPits } from "./studies/nested-pits";
export { type Replan, type ReplanOptions, replan } from "./studies/replan/replan";
export type { BranchChoiceRow, GivenSchedule, Solution } from "./studies/solution";
export { type SolveOptions, solve } from "./studies/solve";
export type { StudyPoint } from "./studies/study/points";
export { type Study, type StudyOptions, study } from "./studies/study/study";
export { type SweepOptions, type SweepPoint, sweep } from "./studies/sweep";
export { type Pit, type UltimatePits, ultimatePits } from "./studies/ultimate-pits";
export { type DrillingGuide, type WhereToDrillOptions, whereToDrill } from "./studies/where-to-drill";
export type { Gain, Profile } from "./support/statistics";
