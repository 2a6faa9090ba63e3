import { type Period, TIME_TOLERANCE } from "../core/model/complex";

/** The most benches by which a column of blocks may be lowered in the periods `first` to `last`, from 0. */
export interface SinkingSpan {
  first: number;
  last: number;
  benches: number;
}

/**
 * A sinking rate, in metres a year, as limits in whole benches. A period shorter than a year is rounded up, or a slow
 * mine could never finish a bench in it. The short periods that start in one year then share that year's limit.
 */
export function sinkingSpans(
  periods: Pick<Period, "start" | "length">[],
  rate: number,
  benchHeight: number,
): SinkingSpan[] {
  const roundedDown = (years: number): number => Math.floor((rate * years) / benchHeight + TIME_TOLERANCE);
  const spans: SinkingSpan[] = [];
  const runs: { first: number; last: number; year: number; length: number }[] = [];
  periods.forEach(({ start, length }, period) => {
    const isShort = length < 1 - TIME_TOLERANCE;
    const benches = isShort ? Math.ceil((rate * length) / benchHeight - TIME_TOLERANCE) : roundedDown(length);
    spans.push({ first: period, last: period, benches });
    if (!isShort) return;
    const [run, year] = [runs.at(-1), Math.floor(start + TIME_TOLERANCE)];
    if (run?.year === year && run.last === period - 1) {
      run.last = period;
      run.length += length;
    } else runs.push({ first: period, last: period, year, length });
  });
  return [
    ...spans,
    ...runs.map(({ first, last, length }) => ({ first, last, benches: roundedDown(Math.max(1, length)) })),
  ];
}
