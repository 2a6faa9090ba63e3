/** The steps from what the old plan promised to what the new one is worth. */

import type { Case } from "../../case/case";
import type { CaseSpec } from "../../case/schema";
import { mean } from "../../core/math/lists";
import { leavesOf } from "../../core/model/tree";
import { branchesOf } from "../../plan/follow";
import { JudgedPlan } from "../../plan/outlook";
import type { History } from "./history";

/** One step. `npv` is a mean as of the new start, and `change` is from the step before: null for the first. */
export interface Change {
  step:
    | "promised"
    | "today's state"
    | "new geology"
    | "new prices"
    | "other changes"
    | "carrying on"
    | "better plan";
  npv: number;
  change: number | null;
}

export const asChanges = (steps: [Change["step"], number][]): Change[] =>
  steps.map(([step, npv], index) => ({ step, npv, change: index > 0 ? npv - steps[index - 1][1] : null }));

/** What the old plan's own accounts give for the later periods, in the futures that come the way that the mine came. */
export function promisedNpv({ source, plan, branch, reached, count }: History): number {
  const { periods, finance } = source.complex;
  const branches = branchesOf(source, plan);
  const { futures, outcomes, root } = new JudgedPlan(source, plan, branches);
  const followed = futures.map((future, index) => ({ future, leaf: outcomes[index].leaf }));
  const came = followed.filter(({ leaf }) => branches[leaf].nodes.includes(reached));
  const taken = branches.findIndex(({ leaf }) => leaf === branch.leaf);
  const [leaves, then] = [leavesOf(root), periods[count - 1]?.discount ?? 1];
  const npvs = (came.length > 0 ? came : futures.map((future) => ({ future, leaf: taken }))).map(
    ({ future, leaf }) =>
      leaves[leaf].path
        .accounts(future)
        .periods.reduce(
          (total, { netCash }, at) => total + (at < count ? 0 : periods[at].discount * netCash),
          0,
        ),
  );
  return mean(npvs) / then - (count > 0 ? 0 : (finance?.capital ?? 0));
}

/** The old case on the new block models, and that with the new prices too. */
export function casesBetween(old: Case, now: Case): { geology(): Case; prices(): Case } {
  const realizations = { training: now.training.length, heldOut: now.heldOut.length };
  const count = realizations.training + realizations.heldOut;
  const same = old.spec.mines.map(({ name }) => now.mines.filter((mine) => mine.name === name)[0]);
  const mines = old.spec.mines.map((mine, index) => {
    const { deposit, tonnes, grades, missing, minedOut } = same[index].orebody.mine;
    return { ...mine, deposit, tonnes, grades, missing, minedOut };
  });
  // More realizations than before take the old paths in turn.
  const oldPrices = Object.entries(old.spec.prices).map(([name, price]) => [
    name,
    typeof price === "object" && "paths" in price
      ? { paths: Array.from({ length: count }, (_, index) => price.paths[index % price.paths.length]) }
      : price,
  ]);
  const at = (prices: CaseSpec["prices"]): Case =>
    old.variant(
      { realizations, mines, prices: { ...Object.fromEntries(oldPrices), ...prices } },
      same.map(({ model }) => model),
    );
  return { geology: () => at({}), prices: () => at(now.spec.prices) };
}
