import { TIME_TOLERANCE } from "../core/model/complex";
import type { Figure } from "./figure";
import {
  type BranchOptions,
  branchTitle,
  chosenBranches,
  evaluationOf,
  numbered,
  type Result,
  sampleOf,
} from "./parts/choices";
import { riskTraces, riskValues } from "./parts/fan";
import { emptyFigure } from "./parts/layout";
import { siteColour } from "./parts/palette";
import { figureOf } from "./parts/panels";
import { capitalised, inWords } from "./parts/text";
import { timelineOf } from "./parts/timeline";
import { attributeScale, withUnit } from "./parts/units";

export interface RiskProfileOptions extends BranchOptions {
  /** A mine or location. Default: the first processor with a capacity, or else the first mine. */
  location?: string;
  /** Default: "tonnes". */
  attribute?: string;
  /** The attribute's unit, for one that the case defines by a formula. */
  unit?: string;
  /** Show only this many periods from the start. Default: the mine's life. */
  periods?: number;
}

/**
 * P10, P50 and P90 of an attribute by period, against its target with and without the active modes. Each branch has
 * a panel. It is the counterpart of the paper's Figures 7, 8 and 10.
 */
export function plotRiskProfile(result: Result, options: RiskProfileOptions = {}): Figure {
  const evaluation = evaluationOf(result);
  const source = evaluation.case;
  const { sites, periods } = source.complex;
  const defaultSite = sites.find(({ kind, capacity }) => kind === "processor" && capacity >= 0) ?? sites[0];
  const {
    location = defaultSite.name,
    attribute = "tonnes",
    title = `${capitalised(inWords(attribute))} at ${location}`,
  } = options;
  const count = numbered(options.periods ?? evaluation.life, periods.length, "periods");
  const rows = evaluation.riskProfile(location, attribute).filter(({ period }) => period <= count);
  const branches = chosenBranches(evaluation, options.branch).filter(({ probability }) => probability > 0);
  if (branches.length === 0) return emptyFigure(title, "None of these realizations takes this branch.");

  const time = timelineOf(source, count);
  const scale = attributeScale(source, attribute, riskValues(rows), options.unit);
  const isStock =
    sites.some(({ name, kind }) => name === location && kind === "stockpile") &&
    source.complex.primaries.includes(attribute);
  const y = {
    title: `${withUnit(capitalised(inWords(attribute)), scale.unit)} ${isStock || attribute.endsWith("ToDate") ? "at the end of" : "in"} each ${time.noun}`,
    // An amount's axis starts at zero, or a small miss would look like a large one.
    ...(source.complex.primaries.includes(attribute) && { rangemode: "tozero" }),
  };
  const forked = evaluation.branches.length > 1 ? ", each in the branch that it takes" : "";
  const uneven = periods
    .slice(0, count)
    .some(({ length }) => Math.abs(length - periods[0].length) > TIME_TOLERANCE)
    ? " The periods differ in length, and amounts are per period, not per year."
    : "";
  return figureOf(
    {
      title,
      note: `Over ${sampleOf(evaluation)}${forked}.${uneven}`,
      sameY: true,
    },
    branches.map((branch) => ({
      title: branchTitle(evaluation, branch),
      x: time.axis,
      y,
      traces: riskTraces(
        rows.filter((row) => row.branch === branch.name),
        time,
        scale,
        siteColour(source.complex, location),
      ),
    })),
  );
}
