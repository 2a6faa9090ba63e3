export interface Slider {
  label: string;
  /** What it can be set to, in order. */
  values: number[];
  start: number;
  /** How a value is shown. Default: as the number. */
  text?(value: number): string;
}

/** What a lab shows. `progress` is below 1 while it is still at work. */
export interface View {
  /** The result in a sentence or two, as plain text. */
  summary: string;
  /** Charts and tables, as HTML. */
  panels: string[];
  progress?: number;
}

/** Sliders, and a function of their values. It runs in a worker, so it has no page to draw on. */
export interface Lab<Name extends string = string> {
  /** What to try, as plain text. */
  introduction: string;
  sliders: Record<Name, Slider>;
  run(values: Record<Name, number>, showSoFar: (view: View) => void): View | Promise<View>;
}

export const steps = (from: number, to: number, by = 1): number[] =>
  Array.from({ length: Math.round((to - from) / by) + 1 }, (_, step) =>
    Number((from + step * by).toFixed(6)),
  );

export const percent = (share: number): string => `${Math.round(100 * share)}%`;
