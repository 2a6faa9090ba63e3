import { blockRows } from "../case/block-rows";
import type { Case } from "../case/case";
import { profileOf } from "../support/statistics";
import type { ChartOptions, Figure } from "./figure";
import { checkCase, chosen, chosenMine, mineTitle } from "./parts/choices";
import { fan } from "./parts/fan";
import { emptyFigure, type Mark } from "./parts/layout";
import { RED } from "./parts/palette";
import { figureOf } from "./parts/panels";
import { counted } from "./parts/text";
import { amountScale, rounded, roundStep, type Scale, withUnit } from "./parts/units";

export interface GradeTonnageOptions extends ChartOptions {
  /** Default: the first. */
  mine?: string;
  /** Default: the first. */
  grade?: string;
  /** Default: about 20, up to where 1% of the blocks are left. */
  cutOffs?: readonly number[];
}

/** The default cut-offs end at this quantile of the grades, so that a few rich blocks do not stretch the axis. */
const HIGHEST_QUANTILE = 0.99;
const MOST_CUT_OFFS = 24;

/** The tonnes at or above each cut-off, and their mean grade, which is NaN if there are none. */
function curveOf(
  grades: ArrayLike<number>,
  tonnes: ArrayLike<number>,
  cutOffs: number[],
): { tonnes: number; grade: number }[] {
  return cutOffs.map((cutOff) => {
    let [rock, metal] = [0, 0];
    for (let block = 0; block < grades.length; block++)
      if (grades[block] >= cutOff) {
        rock += tonnes[block];
        metal += tonnes[block] * grades[block];
      }
    return { tonnes: rock, grade: metal / rock };
  });
}

function defaultCutOffs(grades: Float64Array): number[] {
  const highest = grades.toSorted()[Math.floor(HIGHEST_QUANTILE * grades.length)];
  const step = roundStep((highest > 0 ? highest : 1) / MOST_CUT_OFFS);
  return Array.from({ length: Math.max(1, Math.floor(highest / step)) }, (_, index) =>
    rounded((index + 1) * step),
  );
}

/** Tonnes and mean grade above a cut-off: P10 to P90 of the training realizations, against the smoother mean model. */
export function plotGradeTonnage(source: Case, options: GradeTonnageOptions = {}): Figure {
  checkCase(source);
  const { name: mine, orebody, firstBlock, model } = chosenMine(source, options.mine);
  const grades = Object.entries(orebody.mine.grades);
  if (grades.length === 0)
    return emptyFigure(options.title ?? "Grade and tonnage", "The mine has no grades.");
  const grade = chosen(grades, ([gradeName]) => gradeName, options.grade, "grade");
  const [name, { unit }] = grade;
  const gradesIn = (realization: number): Float64Array =>
    orebody.grades(realization - 1)[grades.indexOf(grade)][1];
  const cutOffs = options.cutOffs?.toSorted((a, b) => a - b) ?? defaultCutOffs(gradesIn(1));
  const curves = source.training.map((realization) =>
    curveOf(
      gradesIn(realization),
      source.tonnesInGround(source.scenario(realization)).subarray(firstBlock),
      cutOffs,
    ),
  );
  const rows = blockRows(source, "mean").slice(firstBlock, firstBlock + model.blockCount);
  const average = curveOf(
    rows.map((row) => row.grades[name]),
    rows.map((row) => row.tonnes),
    cutOffs,
  );

  const traces = (key: "tonnes" | "grade", scale: Scale): Mark[] => {
    const values = cutOffs
      .map((_, index) => curves.map((curve) => curve[index][key]).filter(Number.isFinite))
      .filter((atCutOff) => 2 * atCutOff.length > curves.length);
    const y = average
      .map((point) => point[key])
      .filter(Number.isFinite)
      .map(scale.of);
    return [
      ...fan(cutOffs.slice(0, values.length), values.map(profileOf), scale),
      {
        name: "Mean model",
        x: cutOffs.slice(0, y.length),
        y,
        mode: "lines",
        line: { color: RED, width: 2, dash: "dash" },
      },
    ];
  };
  const scale = amountScale(
    "t",
    average.map(({ tonnes }) => tonnes),
  );
  const x = { title: withUnit("Cut-off grade", unit), range: [0, 1.03 * Math.max(...cutOffs)] };
  return figureOf(
    {
      title: options.title ?? mineTitle(source, { name: mine }, `Grade and tonnage of ${name}`),
      note: `All blocks, in the pit or not, over ${counted(curves.length, "training realization")}. A mean grade counts only those with rock above the cut-off, and ends when half have none.`,
    },
    [
      {
        x,
        y: { title: withUnit("Tonnes at or above the cut-off", scale.unit), rangemode: "tozero" },
        traces: traces("tonnes", scale),
      },
      {
        x,
        y: { title: withUnit("Their mean grade", unit), rangemode: "tozero" },
        traces: traces("grade", { unit, of: rounded }),
      },
    ],
  );
}
