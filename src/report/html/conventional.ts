import { plotPushbacks } from "../../charts/pushbacks";
import type { Comparison } from "../../studies/comparison";
import type { Solution } from "../../studies/solution";
import { conventionalFinding } from "../conventional";
import { verdictOf, workingsTable } from "../workings";
import { chart, paragraph, type Section, tableHtml } from "./markup";

/** Empty without a conventional plan. That plan's NPV is in the section on values. */
export function conventionalSection(result: Solution | Comparison): Section {
  const { conventional } = result;
  const title = "The conventional plan";
  if (!conventional) return { title, parts: [] };
  const { training } = conventional;
  const mines = training.case.spec.mines.filter(
    ({ mineable, pushbackColumn, moveWalls }) => mineable && (!pushbackColumn || moveWalls),
  );
  const from =
    mines.length > 0
      ? "pushbacks chosen from the nested pits of the mean model"
      : "your pushbacks, sequenced on the mean model";
  return {
    title,
    parts: [
      paragraph(`This is the baseline: ${from}, and mined bench by bench under the same limits.`),
      paragraph(`${conventionalFinding(result)} ${verdictOf(training)[0]}`),
      tableHtml(workingsTable(training)),
      ...mines.map(({ name: mine }) =>
        chart(
          plotPushbacks(training, {
            mine,
            title: `The conventional pushbacks${mines.length > 1 ? `: ${mine}` : ""}`,
          }),
        ),
      ),
    ],
  };
}
