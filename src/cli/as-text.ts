/** The reports that the commands print for people. */

import type { Case } from "../case/case";
import type { Evaluation } from "../plan/evaluation";
import type { Violation } from "../plan/fit";
import { FORESIGHT } from "../report/advice";
import { wallsOffer } from "../report/changes";
import { type Judged, scaleOf } from "../report/judged";
import type { MoneyFormat } from "../report/numbers";
import type { RiskStudy } from "../report/risk-studies";
import { intervalsTable, smallSample } from "../report/sample";
import { studyWarnings } from "../report/study";
import { adviceText, auditText, summarise, treeText, workingsText } from "../report/summary";
import { tableText } from "../report/table";
import { cashFlowTable, economicsTable } from "../report/tables/economics";
import { gainsTable, informationTable, ladderTable, overfills } from "../report/tables/gains";
import { outlookTable } from "../report/tables/reacting";
import { riskTable } from "../report/tables/risk";
import { hasVotes, sweepTable, sweptValue } from "../report/tables/sweep";
import { termsTable } from "../report/tables/terms";
import { boundsTable, branchChoicesTable, meansTable, npvTable } from "../report/tables/values";
import { list, paragraphs } from "../report/text";
import type { Comparison } from "../studies/comparison";
import { chargedFinding, hasUnpaidUnits } from "../studies/findings";
import type { Solution } from "../studies/solution";
import { isStudy, type Study } from "../studies/study/study";
import type { SweepPoint } from "../studies/sweep";
import { sweepWarnings } from "./as-json";

/** Only for a case with finance: any other has no capital, fixed cost or tax to show. */
const cashFlowText = (judged: Judged, money: MoneyFormat): string | false =>
  judged.training.case.complex.finance !== undefined && tableText(cashFlowTable(judged, money));

export function solutionText(solution: Solution): string {
  const money = scaleOf(solution.training);
  return paragraphs(
    summarise(solution),
    cashFlowText(solution, money),
    tableText(intervalsTable(solution, money)),
    tableText(meansTable(solution, money)),
    tableText(branchChoicesTable(solution, money)),
    tableText(boundsTable([solution], money)),
    list("Warnings", [...solution.training.case.warnings, ...solution.warnings]),
  );
}

export function comparisonText(comparison: Comparison): string {
  const { adaptive, dynamic, steps, findings } = comparison;
  const money = scaleOf(dynamic.training);
  const isUnpaid = hasUnpaidUnits(dynamic.training.case.complex);
  const ladderNotes = [
    "Each gain is over the step above. That of two-stage is the value of the stochastic solution (VSS).",
    dynamic.byRule && "In training, dynamic follows its votes, which have seen the future.",
    isUnpaid && "The first two steps do not pay for their base units.",
  ];
  return paragraphs(
    summarise(comparison),
    tableText(ladderTable(comparison, money)),
    ladderNotes.filter(Boolean).join("\n"),
    overfills(comparison) && tableText(gainsTable(comparison, "npvAtCapacity", money)),
    tableText(gainsTable(comparison, "penaltiesAvoided", money)),
    tableText(informationTable(comparison, money)),
    tableText(meansTable(adaptive, money)),
    tableText(meansTable(dynamic, money)),
    tableText(branchChoicesTable(dynamic, money)),
    tableText(boundsTable(steps, money)),
    list("Findings", isUnpaid ? [...findings, chargedFinding(comparison)] : findings),
    list("Warnings", comparison.warnings),
  );
}

function judgedText(judged: Judged): string {
  const money = scaleOf(judged.training);
  return paragraphs(
    tableText(outlookTable([judged], money)),
    workingsText(judged),
    treeText(judged),
    tableText(npvTable([judged], money)),
    smallSample(judged),
    tableText(riskTable(judged, money)),
    tableText(intervalsTable(judged, money)),
    tableText(economicsTable(judged, money)),
    cashFlowText(judged, money),
    tableText(meansTable(judged, money)),
  );
}

export function evaluationText(judged: Judged | null, violations: Violation[], warnings: string[]): string {
  return paragraphs(
    judged && judgedText(judged),
    auditText(violations),
    judged && wallsOffer(judged),
    list("Warnings", warnings),
  );
}

export function sweepText(points: SweepPoint[]): string {
  return paragraphs(
    ...points.map(({ parameter, value, solution }) =>
      paragraphs(`With ${parameter} ${sweptValue(value)}\n${treeText(solution)}`, adviceText(solution)),
    ),
    tableText(sweepTable(points, scaleOf(points[0].solution.training))),
    hasVotes(points) && `The first mean NPV and the objective are by vote, in training.\n${FORESIGHT}`,
    list("Warnings", sweepWarnings(points)),
  );
}

export function midTermText(solution: Solution, annual: Case, before: Evaluation, years: number): string {
  const money = scaleOf(solution.training);
  return paragraphs(
    tableText(termsTable(solution.training, years)),
    summarise(solution),
    tableText(meansTable(solution, money)),
    `The plan that it came from has a mean NPV of ${money.amount(before.npv.mean)}. Cash is discounted from the end of\n` +
      "each period, so terms alone raise the NPV: that is no gain.",
    list("Warnings", [...annual.warnings, ...solution.warnings]),
  );
}

export const studyText = (study: RiskStudy | Study): string =>
  paragraphs(summarise(study), list("Warnings", isStudy(study) ? studyWarnings(study) : study.warnings));
