import { evaluationOf } from "../../charts/parts/choices";
import { counted } from "../../charts/parts/text";
import type { Comparison } from "../../studies/comparison";
import { hasUnpaidUnits } from "../../studies/findings";
import { earlierPlanOf } from "../../studies/replan/replan";
import type { Solution } from "../../studies/solution";
import { changesSection } from "../changes";
import { adviceSection, outlookSection } from "./advice";
import { conventionalSection } from "./conventional";
import { firstPage } from "./first-page";
import { list, paragraph } from "./markup";
import { page } from "./page";
import { planSections, treeSection } from "./plan";
import { findingsSection, ladderSection, publishedSection, valuesSection } from "./values";
import { workingsSection } from "./workings";

/** A report on a solution or a comparison, as one HTML file that needs no network: a first page for a board, and the detail folded beneath. */
export function reportHtml(result: Solution | Comparison): string {
  const solution = "steps" in result ? result.adaptive : result;
  const { spec, training, heldOut, warnings, complex } = evaluationOf(solution).case;
  const { seed, effort } = solution.plan.settings;
  const main = "steps" in result ? [result.twoStage, result.dynamic, solution] : [solution];
  const baseline = [earlierPlanOf(solution) ?? [], result.conventional ?? []].flat();
  const worth =
    "steps" in result
      ? [
          findingsSection(result),
          valuesSection(
            [
              ...baseline,
              ...result.steps.slice(0, 2),
              ...(hasUnpaidUnits(complex) ? [result.twoStageCharged] : []),
              ...result.steps.slice(2),
              solution,
            ],
            main,
          ),
          publishedSection(main),
          ladderSection(result),
          treeSection(result.dynamic, "The dynamic plan and its votes"),
        ]
      : [valuesSection([...baseline, ...main], [...baseline, ...main]), publishedSection(main)];
  const subject =
    "steps" in result
      ? `A comparison of ${result.steps.length} plans, and then the adaptive plan in detail, which is the one to follow`
      : `The ${solution.name} plan`;
  const stopped = result.interrupted
    ? ["The search was interrupted. This is the best that it had found by then."]
    : [];
  const about = [
    ...(spec.description ? [paragraph(spec.description)] : []),
    paragraph(
      `${subject}. ${counted(complex.periods.length, "period")}, ${counted(training.length, "training realization")} and ${heldOut.length || "none"} held out. Seed ${seed}, ${effort} effort.`,
    ),
  ];
  return page(
    spec.name,
    firstPage(solution, result.conventional, [...new Set([...stopped, ...solution.warnings, ...warnings])]),
    [
      { title: "About this report", parts: about },
      {
        title: "Warnings",
        parts: list([...new Set([...stopped, ...warnings, ...result.warnings])], "warnings"),
      },
      changesSection(solution),
      outlookSection([...baseline, ...main]),
      adviceSection(solution),
      ...worth,
      conventionalSection(result),
      ...planSections(solution),
      workingsSection(solution),
    ],
  );
}
