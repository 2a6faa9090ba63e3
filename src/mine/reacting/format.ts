/** What versions 2 and 3 of the plan format add. A plan is written in the first version that holds it. */

import { nodesOf } from "../../core/model/tree";
import type { PeriodPlan, Plan, Quantity } from "../../core/plan/plan";

export const LATEST_PLAN_FORMAT = 3;

/** What a fork may decide, besides a purchase. */
export const OPTION_KINDS = ["close", "suspend", "resume", "pushback", "schedule"] as const;
export type OptionKind = (typeof OPTION_KINDS)[number];

/** A range of a price. Null leaves that end open. */
export interface PriceRange {
  above: number | null;
  upTo: number | null;
}

/** How one period's cut-off follows the last known price. Outside its bands, the period's own decisions hold. */
export interface CutOffRule<Routing = Pick<PeriodPlan, "destinations" | "reclaim">> {
  quantity: Quantity;
  /** From the lowest price up. */
  bands: (PriceRange & Routing)[];
}

/** The samples whose mean grade a rule reads. */
export interface Samples {
  campaign: string;
  /** Numbered as in a period's `blocks`. */
  cells: number[];
  /** Makes the grade an equivalent grade: each of these other grades is added, times its weight. */
  plus?: Record<string, number>;
}

declare module "../../core/plan/plan" {
  interface Quantity {
    /** Makes a price an equivalent price: each of these other prices is added, times its weight. */
    plus?: Record<string, number>;
    /** Only for that kind. `location` is then the mine, and `attribute` the grade. */
    samples?: Samples;
  }
  interface Fork {
    /** Absent for a purchase. Otherwise `investment` is only a name for the first branch, such as "closing". */
    option?: OptionKind;
  }
  interface PeriodPlan {
    byPrice?: CutOffRule;
    /** Nothing is reclaimed if the stockpiles that it draws on begin the period with fewer tonnes. The mine then closes. */
    leastStock?: number;
  }
}

/** Whether a plan has any rule beyond a fork on a purchase. */
export const reacts = ({ root }: Pick<Plan, "root">): boolean =>
  nodesOf(root).some(
    ({ fork, periods }) =>
      fork?.option || fork?.rule.quantity?.plus || periods.some(({ byPrice }) => byPrice),
  );

/** The first version of the format that holds a plan. */
export function versionOf(plan: Pick<Plan, "root">): Plan["formatVersion"] {
  const nodes = nodesOf(plan.root);
  if (nodes.some(({ fork }) => fork?.rule.quantity?.samples)) return 3;
  return reacts(plan) ||
    nodes.some(({ periods }) => periods.some(({ leastStock }) => leastStock !== undefined))
    ? 2
    : 1;
}
