/** Sorts values into the classes of a map. */

import type { Mine } from "../../case/case";
import { labelOfPeriod } from "../../case/years";
import type { Evaluation } from "../../plan/evaluation";
import { classColour, PALE, rampColour } from "./palette";
import { capitalised, formatNumber } from "./text";
import type { TileClass } from "./tiles";
import { timelineOf } from "./timeline";
import { roundStep } from "./units";

export interface Colouring<Value> {
  legendTitle: string;
  classes: TileClass[];
  kindOf(value: Value): number;
}

const MOST_BANDS = 10;
const MOST_PERIOD_CLASSES = 20;
/** The share of the values at each end that is ignored in choosing the bands. */
const TAIL_SHARE = 0.02;

/** A colour for each name. */
export function byName(
  legendTitle: string,
  names: string[],
  colourOf = (name: string): string => classColour(names.indexOf(name)),
): Colouring<string> {
  const kinds = new Map(names.map((name, index) => [name, index]));
  return {
    legendTitle,
    classes: names.map((name) => ({ name, colour: colourOf(name) })),
    kindOf: (name) => kinds.get(name) ?? 0,
  };
}

/** Equal bands between round numbers. The ends are open, so that a few extreme values do not wash out the rest. */
export function byAmount(legendTitle: string, values: number[]): Colouring<number> {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  const distinct = [...new Set(sorted)];
  const banded = (names: string[], bandOf: (value: number) => number): Colouring<number> => ({
    legendTitle,
    classes: [
      ...names.map((name, index) => ({ name, colour: rampColour(index, names.length) })),
      { name: "no value", colour: PALE },
    ],
    kindOf: (value) => (Number.isFinite(value) ? bandOf(value) : names.length),
  });
  if (distinct.length <= MOST_BANDS)
    return banded(
      distinct.map((value) => formatNumber(value, 6)),
      (value) => distinct.indexOf(value),
    );
  const tail = Math.floor(TAIL_SHARE * sorted.length);
  const inner =
    sorted[tail] < sorted[sorted.length - 1 - tail] ? sorted.slice(tail, sorted.length - tail) : sorted;
  const [low, high] = [inner[0], inner[inner.length - 1]];
  const step = roundStep((high - low) / MOST_BANDS);
  const first = Math.floor(low / step) + 1;
  const breaks = Array.from({ length: Math.max(1, Math.ceil(high / step) - first) }, (_, index) =>
    Number(((first + index) * step).toPrecision(12)),
  );
  const texts = breaks.map((value) => formatNumber(value, 12));
  const names = texts.map((text, index) =>
    index + 1 < texts.length ? `${text} to ${texts[index + 1]}` : `${text} or more`,
  );
  return banded(
    [`under ${texts[0]}`, ...names],
    (value) => breaks.findLastIndex((limit) => value >= limit) + 1,
  );
}

/** Periods count from 0 here, and any after the life stands for never. A long plan's periods share colours. */
export function byPeriod({ case: source, life: count }: Evaluation): Colouring<number> {
  const size = Math.ceil(count / MOST_PERIOD_CLASSES);
  const classes = Array.from({ length: Math.ceil(count / size) }, (_, index) => {
    const [first, last] = [index * size + 1, Math.min(count, (index + 1) * size)].map((period) =>
      labelOfPeriod(source.complex, period),
    );
    return {
      name: first === last ? `${first}` : `${first} to ${last}`,
      colour: rampColour(index, Math.ceil(count / size)),
    };
  });
  return {
    legendTitle: `${capitalised(timelineOf(source).noun)} mined`,
    classes: [...classes, { name: "never", colour: PALE }],
    kindOf: (period) => (period < count ? Math.floor(period / size) : classes.length),
  };
}

/** The period in which one branch mines each of a mine's blocks, counted as for `byPeriod`. */
export const periodsMined = (evaluation: Evaluation, branch: string, mine: Mine): Int16Array =>
  evaluation.periodsMined(mine)[evaluation.branches.findIndex(({ name }) => name === branch)];
