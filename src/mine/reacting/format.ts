/** What version 2 of the plan format adds. A plan that uses none of it is still written as version 1. */

import { nodesOf } from "../../core/model/tree";
import type { PeriodPlan, Plan, Quantity } from "../../core/plan/plan";

export const LATEST_PLAN_FORMAT = 2;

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

declare module "../../core/plan/plan" {
  interface Quantity {
    /** Makes a price an equivalent price: each of these other prices is added, times its weight. */
    plus?: Record<string, number>;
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

export const needsVersion2 = (plan: Pick<Plan, "root">): boolean =>
  reacts(plan) ||
  nodesOf(plan.root).some(({ periods }) => periods.some(({ leastStock }) => leastStock !== undefined));
