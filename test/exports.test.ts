// Names may be added to these lists, and never removed: programs depend on them.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import ts from "typescript";
import { describe, expect, it } from "vitest";

const PINNED = {
  "dist/index": {
    values: `InputError annealPlan audit blockRows compare describeBlockModel evaluate frontier kMeans loadCase loadPlan
      midTermPlan nestedPits
      openCheckpoint plotAnnealing plotBenches plotBlocks plotCashFlow plotChanges plotClusters plotCumulativeNpv plotCurve
      plotCutOff plotDestinations
      plotFinalPits plotFleet plotFlows plotFlowsheet plotFrontier plotGradeTonnage plotLadder plotMineability plotModeEffects plotModes plotMovedBlocks plotNpv
      plotPit plotPitByPit plotPlanViews
      plotPrices plotPushbacks plotRiskProfile plotRule plotSchedule plotStudy plotSweep plotTree plotTriggers plotVotes plotWaterfall plotWhereToDrill readBlockModel replan reportHtml
      savePlan solve study summarise sweep ultimatePits valueSchedule whereToDrill writeResults`,
    types: `AdaptiveSolution AnnealOptions BlockModelSummary BlockRow BranchChoiceRow Case CaseInput CaseSpec Checkpoint
      CheckpointFolder CompareOptions Comparison CustomMove EvaluateOptions Evaluation Figure Fork Gain JobOptions LoadedBlockModel
      ForkTrial Instruction MidTermOptions NestedPitOptions NestedPits Outlook
      PairedGain PeriodPlan Pit Plan PlanNode Profile Progress ReadOptions Rule Solution SolveOptions
      Step SweepOptions SweepPoint Trial UltimatePits Values Violation VotingRound
      DrillingGuide Frontier FrontierOptions WhereToDrillOptions
      GivenSchedule Replan ReplanOptions Study StudyOptions StudyPoint ValueScheduleOptions`,
  },
  "dist/core/index": { values: "InputError solve", types: "CoreOptions CoreSolution Plan" },
  "dist/notebook/index": { values: "check run show", types: "" },
};

const names = (text) => text.match(/\w+/g) ?? [];
const program = ts.createProgram(
  Object.keys(PINNED).map((entry) => `${entry}.d.ts`),
  { module: ts.ModuleKind.Node16, types: [] },
);
const checker = program.getTypeChecker();

describe.each(Object.entries(PINNED))("%s", (entry, { values, types }) => {
  const exported = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(`${entry}.d.ts`)),
  );

  it("exports just the pinned names", () => {
    const loaded = createRequire(import.meta.url)(`../${entry}.js`);
    expect(Object.keys(loaded).sort()).toEqual(names(values));
    expect(exported.map(({ name }) => name).sort()).toEqual(names(`${values} ${types}`).sort());
  });

  it("documents each of them", () => {
    const isBare = (symbol) => checker.getAliasedSymbol(symbol).getDocumentationComment(checker).length === 0;
    expect(exported.filter(isBare).map(({ name }) => name)).toEqual([]);
    const manual = readFileSync("docs/api.md", "utf8");
    expect(names(values).filter((name) => !manual.includes(`\`${name}`))).toEqual([]);
  });
});
