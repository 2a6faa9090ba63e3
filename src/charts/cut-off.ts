import type { Evaluation } from "../plan/evaluation";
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
import { type FanStyle, fan } from "./parts/fan";
import { emptyFigure, type Mark } from "./parts/layout";
import { INK, siteColour } from "./parts/palette";
import { figureOf, type Panel } from "./parts/panels";
import { capitalised } from "./parts/text";
import { type Timeline, timelineOf } from "./parts/timeline";
import { rounded, withUnit } from "./parts/units";

export interface CutOffOptions extends BranchOptions {
  /** Show only this destination, with its head grade. Default: all. */
  location?: string;
}

type Row = ReturnType<Evaluation["cutOffs"]>[number];

/** The cut-off at one destination. A period in which it takes nothing has none, and leaves a gap. */
function tracesOf(rows: Row[], time: Timeline, style: FanStyle): Mark[] {
  const firsts = [...rows.keys()].filter((index) => rows[index - 1]?.period !== rows[index].period - 1);
  return firsts.flatMap((first, index) => {
    const run = rows.slice(first, firsts[index + 1]);
    const spans = run.map(({ period }): [number, number] => [time.start(period), time.end(period)]);
    return fan(
      run.map(({ period }) => time.middle(period)),
      run,
      { unit: "", of: rounded },
      { ...style, spans },
    );
  });
}

/** The longest formula that an axis repeats. */
const MOST_LETTERS = 40;

/** The cut-off by period and destination, from P10 to P90, for each material. */
export function plotCutOff(result: Result, options: CutOffOptions = {}): Figure {
  const evaluation = evaluationOf(result);
  const source = evaluation.case;
  const { location, title = `Cut-off grade${location === undefined ? "s" : ` at ${location}`}` } = options;
  if (location !== undefined) chosen(source.spec.locations, ({ name }) => name, location, "location");
  const all = evaluation.cutOffs().filter((row) => row.location === (location ?? row.location));
  const branches = chosenBranches(evaluation, options.branch).filter(({ name }) =>
    all.some((row) => row.branch === name),
  );
  if (branches.length === 0)
    return emptyFigure(
      title,
      "There is no cut-off to show. It needs overflowTo or cutOffOn, and a material with several clusters.",
    );
  const time = timelineOf(source, evaluation.life);
  const materialOf = ({ mine, material }: Row): string =>
    source.mines.length > 1 ? `${material} of ${mine}` : material;
  const materials = [...new Set(all.map(materialOf))];
  const panels = materials.flatMap((material) =>
    branches.map((branch): Panel => {
      const ofMaterial = all.filter((row) => materialOf(row) === material);
      const rows = ofMaterial.filter((row) => row.branch === branch.name);
      const [{ grade, unit }] = ofMaterial;
      const head = {
        name: "Mean head grade",
        x: rows.map(({ period }) => time.middle(period)),
        y: rows.map((row) => rounded(row.head)),
        mode: "markers",
        marker: { color: INK, symbol: "diamond-open", size: 7 },
        hovertemplate: "%{y:,.4~r}",
      };
      const fans = [...new Set(rows.map((row) => row.location))].flatMap((name) =>
        tracesOf(
          rows.filter((row) => row.location === name),
          time,
          { name, colour: siteColour(source.complex, name) },
        ),
      );
      return {
        title: [materials.length > 1 && material, branchTitle(evaluation, branch)].filter(Boolean).join(": "),
        x: time.axis,
        y: {
          title: withUnit(grade.length > MOST_LETTERS ? "Cut-off" : capitalised(grade), unit),
          rangemode: "tozero",
        },
        traces: location === undefined ? fans : [...fans, head],
      };
    }),
  );
  const rough = all.some(({ isExact }) => !isExact)
    ? " Clusters overlap on an equivalent grade, so these are approximate. Set cutOffOn for exact ones."
    : "";
  return figureOf(
    {
      title,
      note: `The poorest rock that each place takes from the mine. Lines are P50, and bands run from P10 to P90, over ${sampleOf(evaluation)}.${rough}`,
      columns: Math.min(3, branches.length),
      sameY: materials.length === 1,
    },
    panels,
  );
}
