/** The report's first sections: what a plan is worth on many paths of prices, and the instructions for following it. */

import { plotFinalPits } from "../../charts/final-pits";
import { plotPrices } from "../../charts/prices";
import { plotTree } from "../../charts/tree";
import { plotTriggers } from "../../charts/triggers";
import { isPrice } from "../../mine/reacting/quantity";
import { isAdaptive } from "../../studies/adaptive";
import type { Solution } from "../../studies/solution";
import { cutOffAdvice, verdictOnForks } from "../advice";
import { scaleOf } from "../judged";
import {
  branchesTable,
  cutOffRulesTable,
  instructionsTable,
  optionsTable,
  outlookTable,
} from "../tables/reacting";
import { chart, folded, list, paragraph, type Section, tableHtml } from "./markup";
import { moneyOf } from "./values";

/** Empty unless some price follows a process. */
export function outlookSection(plans: Solution[]): Section {
  const [first] = plans;
  const parts = first.outlook
    ? [tableHtml(outlookTable(plans, moneyOf(first))), chart(plotPrices(first.training.case))]
    : [];
  return { title: "Outlook", parts };
}

/** Empty unless the plan is adaptive. */
export function adviceSection(solution: Solution): Section {
  const title = "The plan to follow";
  if (!isAdaptive(solution)) return { title, parts: [] };
  const { training, forks, options, instructions, trials, drilling } = solution;
  const { complex, mines } = training.case;
  const money = moneyOf(solution);
  const sentences = (items: { sentence: string }[]): string[] => list(items.map(({ sentence }) => sentence));
  const readsPrice = forks.some(({ rule }) => rule.quantity && isPrice(complex, rule.quantity));
  const cutOff = cutOffAdvice(training);
  const forked = (): string[] => [
    tableHtml(instructionsTable(solution, money)),
    folded("The instructions in sentences", sentences(instructions)),
    ...(readsPrice ? [chart(plotTriggers(solution))] : []),
    chart(plotTree(solution)),
    tableHtml(branchesTable(solution)),
    ...mines.map(({ name: mine }) => chart(plotFinalPits(solution, { mine }))),
  ];
  return {
    title,
    parts: [
      paragraph(verdictOnForks(solution)),
      ...(options.length > 0 ? [tableHtml(optionsTable(solution, scaleOf(training)))] : []),
      ...sentences(drilling),
      ...(forks.length > 0 ? forked() : []),
      ...(cutOff
        ? [paragraph(cutOff), folded("The cut-off rules", [tableHtml(cutOffRulesTable(training))])]
        : []),
      ...(trials.length > 0 ? [paragraph("What was tried:"), ...sentences(trials)] : []),
    ],
  };
}
