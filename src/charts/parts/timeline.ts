import type { Case } from "../../case/case";
import { isAnnual, yearAt } from "../../case/years";
import type { Axis } from "./panels";
import { rounded, roundStep } from "./units";

/** Where periods, counted from 1, lie on an axis: years at their numbers, and other periods at their true times. */
export interface Timeline {
  /** What a period is called. */
  noun: "year" | "period";
  axis: Axis;
  start(period: number): number;
  middle(period: number): number;
  end(period: number): number;
}

/** Years of so many digits need more room each. */
const LONG_LABELS = 100;

export function timelineOf(source: Case, count = source.complex.periods.length): Timeline {
  const { periods } = source.complex;
  const inYears = isAnnual(source.complex, count);
  const shift = inYears ? yearAt(source.complex, 0) + 0.5 : 0;
  const at =
    (share: number) =>
    (period: number): number =>
      rounded(periods[period - 1].start + share * periods[period - 1].length + shift);
  const ticks = inYears
    ? {
        title: "Year",
        dtick: Math.floor(roundStep(Math.max(1, count / (shift > LONG_LABELS ? 6 : 10)))),
        separatethousands: false,
      }
    : { title: "Years from the start" };
  return {
    noun: inYears ? "year" : "period",
    axis: { ...ticks, range: [at(0)(1), at(1)(count)], showgrid: false, tickangle: 0 },
    start: at(0),
    middle: at(0.5),
    end: at(1),
  };
}

/** The points of a line that is level within each period. */
export function steps(time: Timeline, values: (number | null)[]): { x: number[]; y: (number | null)[] } {
  return {
    x: values.flatMap((_, index) => [time.start(index + 1), time.end(index + 1)]),
    y: values.flatMap((value) => [value, value]),
  };
}
