import { evaluationOf } from "../../charts/parts/choices";
import { counted } from "../../charts/parts/text";
import type { Comparison } from "../../studies/comparison";
import { hasUnpaidUnits } from "../../studies/findings";
import type { Solution } from "../../studies/solution";
import { adviceSection, outlookSection } from "./advice";
import { conventionalSection } from "./conventional";
import { list, page, paragraph } from "./markup";
import { planSections, treeSection } from "./plan";
import { findingsSection, ladderSection, publishedSection, valuesSection } from "./values";
import { workingsSection, workingsVerdict } from "./workings";

/** A report on a solution or a comparison, as one HTML page with interactive charts that needs no network. */
export function reportHtml(result: Solution | Comparison): string {
  const solution = "steps" in result ? result.adaptive : result;
  const { spec, training, heldOut, warnings, complex } = evaluationOf(solution).case;
  const { seed, effort } = solution.plan.settings;
  const main = "steps" in result ? [result.twoStage, result.dynamic, solution] : [solution];
  const baseline = result.conventional ? [result.conventional] : [];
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
  const opening = [
    ...(spec.description ? [paragraph(spec.description)] : []),
    paragraph(
      `${subject}. ${counted(complex.periods.length, "period")}, ${counted(training.length, "training realization")} and ${heldOut.length || "none"} held out. Seed ${seed}, ${effort} effort.`,
    ),
    workingsVerdict(solution),
    ...list(
      [
        ...(result.interrupted
          ? ["The search was interrupted. This is the best that it had found by then."]
          : []),
        ...new Set([...warnings, ...result.warnings]),
      ],
      "warnings",
    ),
  ];
  return page(spec.name, opening, [
    outlookSection([...baseline, ...main]),
    adviceSection(solution),
    workingsSection(solution),
    ...worth,
    conventionalSection(result),
    ...planSections(solution),
  ]);
}
