import type { Case } from "../../case/case";
import { TIME_TOLERANCE } from "../../core/model/complex";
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

export function timelineOf(source: Case, count = source.complex.periods.length): Timeline {
  const { periods } = source.complex;
  const isAnnual = periods.slice(0, count).every(({ length }) => Math.abs(length - 1) < TIME_TOLERANCE);
  const at =
    (share: number) =>
    (period: number): number =>
      rounded(periods[period - 1].start + share * periods[period - 1].length + (isAnnual ? 0.5 : 0));
  const ticks = isAnnual
    ? { title: "Year", dtick: Math.floor(roundStep(Math.max(1, count / 10))) }
    : { title: "Years from the start" };
  return {
    noun: isAnnual ? "year" : "period",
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
