/** The report's sections on what one plan does. */

import { plotAnnealing } from "../../charts/annealing";
import { plotDestinations } from "../../charts/destinations";
import { plotFleet } from "../../charts/fleet";
import { plotFlows } from "../../charts/flows";
import { plotFlowsheet } from "../../charts/flowsheet";
import { plotModes } from "../../charts/modes";
import { capitalised, inWords } from "../../charts/parts/text";
import { plotRiskProfile } from "../../charts/risk-profile";
import { plotRule } from "../../charts/rule";
import { plotSchedule } from "../../charts/schedule";
import { plotTree } from "../../charts/tree";
import { plotVotes } from "../../charts/votes";
import { goesByRule } from "../../plan/by-rule";
import { isAdaptive } from "../../studies/adaptive";
import type { Solution } from "../../studies/solution";
import { percent } from "../../support/wording";
import { branchChoicesTable } from "../tables/values";
import { cutOffSection, economicsSection, oreSection } from "./economics";
import { chart, list, paragraph, type Section, tableHtml } from "./markup";
import { moneyOf } from "./values";
import { pitSection } from "./workings";

export function treeSection(solution: Solution, title = "The tree and its rules"): Section {
  const { forks, rounds } = solution;
  const votes = rounds.length > 0 ? [chart(plotVotes(solution))] : [];
  if (forks.length === 0)
    return {
      title,
      parts: [
        paragraph(`The ${solution.name} plan does not fork: it is the same in every realization.`),
        ...votes,
      ],
    };
  const rules = forks.map(({ rule }) =>
    goesByRule(solution.plan)
      ? rule.sentence
      : `${rule.sentence} Cross-validated, this predicts ${percent(rule.agreement)} of the votes, against ${percent(rule.chance)} by guessing.${rule.betterThanChance ? "" : " That is no better than chance."}`,
  );
  return {
    title,
    parts: [
      // An adaptive plan's tree stands with its instructions.
      ...(isAdaptive(solution) ? [] : [chart(plotTree(solution))]),
      ...list(rules),
      ...votes,
      // The realizations are too few to show a rule that was fitted to thousands of paths.
      ...forks.flatMap(({ rule, option }, index) =>
        rule.quantity && !(option && solution.outlook)
          ? [chart(plotRule(solution, { fork: index + 1 }))]
          : [],
      ),
      tableHtml(branchChoicesTable(solution, moneyOf(solution))),
    ],
  };
}

function targetsSection({ training, heldOut }: Solution): Section {
  const { sites, targets } = training.case.complex;
  const parts = targets.flatMap(({ site, slot }) => {
    const [location, attribute] = [sites[site].name, sites[site].slotNames[slot]];
    return [training, heldOut ?? []].flat().map((evaluation) => {
      const title = `${capitalised(inWords(attribute))} at ${location}${evaluation === heldOut ? ", held out" : ""}`;
      return chart(plotRiskProfile(evaluation, { location, attribute, title }));
    });
  });
  return { title: "Targets", parts };
}

export function planSections(solution: Solution): Section[] {
  const { training, bound, gap } = solution;
  const source = training.case;
  const operations = [
    plotFleet(solution),
    ...(source.spec.modes.length > 0 ? [plotModes(solution)] : []),
    plotFlowsheet(source),
    plotFlows(solution),
    plotDestinations(solution),
  ];
  const maps = source.mines.flatMap(({ name: mine }) => [
    plotSchedule(solution, { mine }),
    plotSchedule(solution, { mine, view: "bench" }),
  ]);
  const limit =
    bound === null || gap === null
      ? []
      : [
          paragraph(
            `No plan of this kind has an objective above ${moneyOf(solution).amount(bound)}. This one is ${(100 * gap).toFixed(2)}% below that bound.`,
          ),
        ];
  return [
    economicsSection(solution),
    oreSection(solution),
    cutOffSection(solution),
    treeSection(solution),
    targetsSection(solution),
    { title: "Operations", parts: operations.map(chart) },
    pitSection(solution),
    { title: "Schedule", parts: maps.map(chart) },
    {
      title: "Search",
      parts: [...limit, ...(solution.annealing.length > 0 ? [chart(plotAnnealing(solution))] : [])],
    },
  ];
}
