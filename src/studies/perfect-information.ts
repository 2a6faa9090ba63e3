import { overAllBlocks } from "../engine/problem/problem";
import type { Job } from "../engine/search/job";
import type { LookedAhead } from "../engine/search/look-ahead";
import { keepLedger } from "../mine/ledger";
import { pairedGain } from "../support/statistics";
import type { Comparison } from "./comparison";
import type { Solution } from "./solution";

/**
 * What each training realization gains over the static plan with the best plan known for it: the one made for it
 * `alone`, or any of the `others`, which must all pay for their fleet.
 */
export function perfectInformation(
  { source, problem }: Job,
  staticPlan: Solution,
  others: Solution[],
  alone: LookedAhead[],
): Pick<Comparison, "valueOfPerfectInformation" | "npvOfPerfectInformation"> {
  const informed = alone.map(({ objective, decisions }, index) => {
    const shared = others
      .map(({ training }) => training.realizations[index])
      .reduce((best, row) => (row.objective > best.objective ? row : best));
    if (!decisions || shared.objective >= objective) return shared;
    const scenario = source.scenario(source.training[index]);
    return { objective, npv: keepLedger(source, overAllBlocks(source, problem, decisions), scenario).npv };
  });
  const [valueOfPerfectInformation, npvOfPerfectInformation] = (["objective", "npv"] as const).map((value) =>
    pairedGain(
      staticPlan.training.realizations.map((row) => row[value]),
      informed.map((row) => row[value]),
    ),
  );
  return { valueOfPerfectInformation, npvOfPerfectInformation };
}
