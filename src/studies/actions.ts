/** What to do on each side of a fork, in words. */

import type { Case } from "../case/case";
import { sum } from "../core/math/lists";
import { nameOfPeriods } from "../core/model/complex";
import type { Fork } from "../core/plan/plan";
import { type Extent, listOfPeriods } from "../plan/branch-rows";
import type { Branch } from "../plan/follow";
import { unitsBought } from "../plan/tree";

/** One side of a fork, as its branch that mines most. */
export interface Side extends Branch, Extent {
  /** Whether it has no other branch. */
  isLeaf: boolean;
}

const inTonnes = (tonnes: number): string =>
  tonnes >= 1e6
    ? `${Number((tonnes / 1e6).toPrecision(3))} Mt`
    : `${Math.round(tonnes).toLocaleString("en-US")} t`;

/** What one side goes on to do that the other does not. */
function courseOf({ complex, mines }: Case, { period }: Fork, own: Side, other: Side): string {
  const nameOf = ({ mine, pushback, period: at }: Extent["pushbacks"][number]): string =>
    `start pushback ${pushback}${mines.length > 1 ? ` of "${mine}"` : ""} in ${nameOfPeriods(complex, at)}`;
  const starts = own.pushbacks
    .filter((start) => start.period >= period)
    .map(nameOf)
    .filter((start) => !other.pushbacks.map(nameOf).includes(start));
  const buys = complex.investments.flatMap(({ name, branching }) => {
    const [here, there] = [own, other].map(({ periods }) =>
      periods.findIndex((period) => unitsBought(period, name) > 0),
    );
    return branching && here >= 0 && here !== there
      ? `buy "${name}" in ${nameOfPeriods(complex, here + 1)}`
      : [];
  });
  const idle = own.isLeaf ? own.idlePeriods.filter((at) => at > period) : [];
  const pauses = idle.length > 0 ? [`mine nothing in ${listOfPeriods(complex, idle)}`] : [];
  const whole = `${own.isLeaf ? "" : "up to "}${inTonnes(sum(own.tonnes))} in all by ${nameOfPeriods(complex, Math.max(1, own.lastPeriod))}`;
  return [
    `mine ${inTonnes(own.tonnes[period - 1])} in ${nameOfPeriods(complex, period)}`,
    ...starts,
    ...buys,
    ...pauses,
    `and mine ${whole}`,
  ].join(", ");
}

/** A suspension that no later rule ends has a date. */
function until({ complex }: Case, { period }: Fork, { isLeaf, tonnes }: Side): string {
  const next = tonnes.findIndex((mined, at) => at >= period && mined > 0);
  return isLeaf && next >= 0 ? `, and resume in ${nameOfPeriods(complex, next + 1)}` : "";
}

/** The `actions` of both sides, and what each is called when the other is weighed `against` it. */
export function actionsAt(
  source: Case,
  fork: Fork,
  units: number,
  sides: Side[],
): { actions: string[]; against: string[] } {
  const course = (side: number): string => courseOf(source, fork, sides[side], sides[1 - side]);
  const said = (actions: string[], ...against: string[]) => ({ actions, against });
  switch (fork.option) {
    case undefined:
      return said(
        [`buy ${units > 1 ? `${units} of ` : ""}"${fork.investment}"`, "do not buy it then"],
        "buying",
        "not buying then",
      );
    case "close":
      return said(
        ["close", `do not close${sides[1].tonnes[fork.period - 1] > 0 ? "" : until(source, fork, sides[1])}`],
        "closing",
        "not closing",
      );
    case "suspend":
      return said(
        [`suspend all work${until(source, fork, sides[0])}`, `go on: ${course(1)}`],
        "suspending",
        "going on",
      );
    case "resume":
      return said(
        [`resume: ${course(0)}`, `stay suspended${until(source, fork, sides[1])}`],
        "resuming",
        "staying suspended",
      );
    default:
      return said([`change to the ${fork.investment}: ${course(0)}`, course(1)], "changing", "not changing");
  }
}
