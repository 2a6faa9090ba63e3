import { sum } from "../core/math/lists";
import { nameOfPeriods } from "../core/model/complex";
import type { PlanNode } from "../core/plan/plan";
import { nameOfTurn } from "../core/plan/sentence";
import { goesByRule } from "../plan/by-rule";
import type { Evaluation } from "../plan/evaluation";
import type { Violation } from "../plan/fit";
import { pathsOf, unitsBought } from "../plan/tree";
import { isAdaptive } from "../studies/adaptive";
import type { Comparison } from "../studies/comparison";
import { earlierPlanOf } from "../studies/replan/replan";
import type { GivenSchedule, Solution } from "../studies/solution";
import { isStudy, type Study } from "../studies/study/study";
import { cutOffAdvice, stoppingAdvice, verdictOnForks } from "./advice";
import { changesText, wallsOffer } from "./changes";
import { conventionalFinding } from "./conventional";
import { type Judged, scaleOf } from "./judged";
import { share } from "./numbers";
import { isRiskStudy, type RiskStudy, riskStudyText } from "./risk-studies";
import { smallSample } from "./sample";
import { studyText } from "./study";
import { tableText } from "./table";
import { economicsTable } from "./tables/economics";
import { optionsTable, outlookTable } from "./tables/reacting";
import { riskTable } from "./tables/risk";
import { npvTable, upliftTable } from "./tables/values";
import { list, paragraphs } from "./text";
import { verdictOf, workingsTable } from "./workings";

/** A plan's tree: what each node buys, how often each branch is taken, and the rule at each fork. */
export function treeText({ training, heldOut }: Judged): string {
  const { complex } = training.case;
  const paths = pathsOf(complex, training.plan);
  const takenIn = ({ branches, realizations }: Evaluation, node: PlanNode): string => {
    const { length } = branches.flatMap((branch, index) =>
      paths[index].nodes.includes(node) ? branch.realizations : [],
    );
    return `${length} of ${realizations.length} (${share(length / realizations.length)})`;
  };
  const linesOf = (node: PlanNode, title: string): string[] => {
    const { periods, fork, children } = node;
    const facts = complex.investments.flatMap(({ name }) => {
      const bought = periods
        .filter((period) => unitsBought(period, name) > 0)
        .map(({ period, purchases }) => `${purchases[name]} in ${nameOfPeriods(complex, period)}`);
      return bought.length > 0 ? `buys ${name}: ${bought.join(", ")}` : [];
    });
    for (const { name } of complex.campaigns ?? [])
      for (const entry of periods.filter((own) => unitsBought(own, name) > 0))
        facts.push(`drills ${name} in ${nameOfPeriods(complex, entry.period)}`);
    if (!fork) facts.push(...stoppingAdvice(training.case, periods));
    if (!fork) return [title, ...facts.map((fact) => `  ${fact}`)];
    const { sentence, agreement, chance, betterThanChance } = fork.rule;
    facts.push(`Rule: ${sentence}`);
    if (!goesByRule(training.plan))
      facts.push(
        `Cross-validated, it predicts ${share(agreement)} of the votes, and guessing ${share(chance)}` +
          (betterThanChance ? "." : ": no better than chance."),
      );
    const branches = children.flatMap((child, side) => {
      const turn = nameOfTurn(complex, fork.investment, fork.period, side === 0);
      const chances = training.outlook?.branches.filter((_, index) => paths[index].nodes.includes(child));
      const taken = [
        ...(chances ? [`${share(sum(chances.map(({ probability }) => probability)))} of futures`] : []),
        `${takenIn(training, child)} in training`,
        ...(heldOut ? [`${takenIn(heldOut, child)} held out`] : []),
      ].join(", ");
      const [first, rest] = side === 0 ? ["├─ ", "│  "] : ["└─ ", "   "];
      return linesOf(child, `${turn}: ${taken}`).map((line, index) => (index === 0 ? first : rest) + line);
    });
    return [title, ...facts.map((fact) => `│ ${fact}`), ...branches];
  };
  const { root } = training.plan;
  const span = root.periods.length > 0 ? ` in ${nameOfPeriods(complex, 1, root.periods.length)}` : "";
  return linesOf(root, `One plan for all realizations${span}${root.fork ? "" : ", with no fork"}`).join("\n");
}

/** Whether a plan can be dug, and the measures that say so. */
export const workingsText = ({ training }: Judged): string =>
  paragraphs(verdictOf(training).join("\n"), tableText(workingsTable(training)));

/** Of an adaptive plan: what its forks earn, what to do at each, and what was tried. */
export const adviceText = (solution: Solution): string | false =>
  isAdaptive(solution) &&
  paragraphs(
    verdictOnForks(solution),
    tableText(optionsTable(solution, scaleOf(solution.training))),
    list(
      "Instructions",
      [
        ...solution.instructions.map(({ sentence }) => sentence),
        cutOffAdvice(solution.training) ?? [],
      ].flat(),
    ),
    list(
      "Drilling",
      solution.drilling.map(({ sentence }) => sentence),
    ),
    list(
      "What was tried",
      solution.trials.map(({ sentence }) => sentence),
    ),
  );

function publishedFork({ plan, training }: Solution): string {
  const { probability, year } = training.case.spec.published ?? {};
  if (plan.method !== "dynamic" || probability === undefined) return "";
  return `\nThe published plan invests with a probability of ${share(probability)}${year === undefined ? "" : ` in year ${year}`}.`;
}

/** The plan that a result advises: whether it can be dug, its tree, and what to do at its forks. */
function planText(solution: Solution, title: string, others: Judged[] = []): string {
  return paragraphs(
    title,
    tableText(outlookTable([...others, solution], scaleOf(solution.training))),
    workingsText(solution),
    treeText(solution) + publishedFork(solution),
    adviceText(solution),
  );
}

export const auditText = (violations: Violation[]): string =>
  list(
    "Violations: the plan cannot be carried out as it stands",
    violations.map(({ constraint, message }) => `${constraint}: ${message}`),
  ) || "The audit finds no violation of a hard constraint.";

function solutionSummary(solution: Solution): string {
  const money = scaleOf(solution.training);
  // Where a plan is in use already, that is the one to beat.
  const earlier = earlierPlanOf(solution);
  const baselines = [earlier ?? solution.conventional ?? []].flat();
  return paragraphs(
    planText(
      solution,
      paragraphs(`${solution.plan.caseName}: the ${solution.name} plan`, changesText(solution)),
      baselines,
    ),
    tableText(npvTable([...baselines, solution], money)),
    smallSample(solution),
    tableText(riskTable(solution, money)),
    !earlier && conventionalFinding(solution),
    tableText(economicsTable(solution, money)),
    "violations" in solution && auditText((solution as GivenSchedule).violations),
    wallsOffer(solution),
  );
}

function comparisonSummary(comparison: Comparison): string {
  const { twoStage, dynamic, adaptive, conventional } = comparison;
  const { caseName } = adaptive.plan;
  const money = scaleOf(adaptive.training);
  const values = paragraphs(
    tableText(npvTable([conventional ?? [], twoStage, dynamic, adaptive].flat(), money)),
    smallSample(adaptive),
    tableText(riskTable(adaptive, money)),
    conventionalFinding(comparison),
    tableText(upliftTable(comparison)),
  );
  const votes = `By the paper's votes: the dynamic plan\n${treeText(dynamic)}${publishedFork(dynamic)}`;
  const toFollow = "adaptive plan, which is the one to follow";
  const others = [conventional ?? [], twoStage, dynamic].flat();
  // Whoever gives published figures has come to compare with them, and anyone else for a plan.
  const parts = adaptive.training.case.spec.published
    ? [
        `${caseName}: beside the published figures`,
        values,
        votes,
        planText(adaptive, `The ${toFollow}`, others),
      ]
    : [planText(adaptive, `${caseName}: the ${toFollow}`, others), votes, values];
  return paragraphs(...parts, tableText(economicsTable(adaptive, money)));
}

/**
 * A result in plain text: its outlook if it has one, whether the plan can be dug, its tree with its rules, and the P10, P50 and P90 NPV on the
 * training and the held-out realizations, beside the conventional plan's. Of a comparison it shows the adaptive plan,
 * which is the one to follow, and the dynamic and the two-stage plan. A case's published figures then come first.
 * Of a `study`, a `frontier` or `whereToDrill`, it shows the table. The wording is for people, and may change.
 *
 * @example
 * console.log(summarise(await compare(await loadCase("teaching"))));
 */
export function summarise(result: Solution | Comparison | RiskStudy | Study): string {
  if (isStudy(result))
    return paragraphs(
      result.interrupted && "The study was interrupted, so points are missing or rough.",
      studyText(result),
    );
  return paragraphs(
    result.interrupted && "The search was interrupted. These are the figures of its best plan so far.",
    isRiskStudy(result)
      ? riskStudyText(result)
      : "steps" in result
        ? comparisonSummary(result)
        : solutionSummary(result),
  );
}
