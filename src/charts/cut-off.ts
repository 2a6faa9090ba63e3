import { gradeUnits } from "../plan/economics";
import type { Figure } from "./figure";
import {
  type BranchOptions,
  branchTitle,
  chosen,
  chosenBranches,
  evaluationOf,
  type Result,
  sampleOf,
} from "./parts/choices";
import { fan } from "./parts/fan";
import { emptyFigure } from "./parts/layout";
import { INK } from "./parts/palette";
import { figureOf, type Panel } from "./parts/panels";
import { capitalised } from "./parts/text";
import { timelineOf } from "./parts/timeline";
import { rounded } from "./parts/units";

export interface CutOffOptions extends BranchOptions {
  /** A processor with `overflowTo`. Default: the first. */
  location?: string;
}

/** The cut-off grade that overflow gives a processor, by period from P10 to P90, under its mean head grade. */
export function plotCutOff(result: Result, options: CutOffOptions = {}): Figure {
  const evaluation = evaluationOf(result);
  const source = evaluation.case;
  const overflowing = source.complex.sites.filter(
    ({ kind, overflowTo }) => kind === "processor" && overflowTo.length > 0,
  );
  if (overflowing.length === 0)
    return emptyFigure(
      options.title ?? "Cut-off grade",
      "No processor has overflowTo, so no cut-off moves with the realization.",
    );
  const { name: location } = chosen(overflowing, ({ name }) => name, options.location, "location");
  const { title = `Cut-off grade at ${location}` } = options;
  const all = evaluation.cutOffs().filter((row) => row.location === location);
  const branches = chosenBranches(evaluation, options.branch).filter(({ name }) =>
    all.some((row) => row.branch === name),
  );
  if (branches.length === 0) return emptyFigure(title, "It takes nothing straight from a mine.");
  const time = timelineOf(source);
  const panels = [...gradeUnits(source)].flatMap(([grade, unit]) =>
    branches.map((branch): Panel => {
      const rows = all.filter((row) => row.grade === grade && row.branch === branch.name);
      // A period in which nothing is admitted has no cut-off, and leaves a gap.
      const firsts = [...rows.keys()].filter((index) => rows[index - 1]?.period !== rows[index].period - 1);
      const fans = firsts.flatMap((first, index) => {
        const run = rows.slice(first, firsts[index + 1]);
        const spans = run.map(({ period }): [number, number] => [time.start(period), time.end(period)]);
        return fan(
          run.map(({ period }) => time.middle(period)),
          run,
          { unit, of: rounded },
          { spans },
        );
      });
      const head = {
        name: "Mean head grade",
        x: rows.map(({ period }) => time.middle(period)),
        y: rows.map((row) => rounded(row.head)),
        mode: "markers",
        marker: { color: INK, symbol: "diamond-open", size: 7 },
        hovertemplate: "%{y:,.4~r}",
      };
      return {
        title: branchTitle(evaluation, branch),
        x: time.axis,
        y: { title: `${capitalised(grade)} (${unit})`, rangemode: "tozero" },
        traces: [...fans, head],
      };
    }),
  );
  const several =
    gradeUnits(source).size > 1 ? " Clusters are ranked by value, so one grade alone may rise or fall." : "";
  return figureOf(
    {
      title,
      note: `The grade of the last cluster admitted, over ${sampleOf(evaluation)}.${several}`,
      columns: branches.length,
      sameY: "row",
    },
    panels,
  );
}
