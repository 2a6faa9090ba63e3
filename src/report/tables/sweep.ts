import type { SweepPoint } from "../../studies/sweep";
import { SET_NAMES } from "../judged";
import { type MoneyFormat, share } from "../numbers";
import { field, figures, type Table, words } from "../table";

/** A swept value as it was typed: a double holds 15 significant digits exactly. */
export const sweptValue = (value: number): string =>
  value.toLocaleString("en-US", { maximumSignificantDigits: 15 });

export const hasVotes = (points: SweepPoint[]): boolean => points.some(({ solution }) => solution.byRule);

export function sweepTable(points: SweepPoint[], money: MoneyFormat): Table<SweepPoint> {
  const [{ parameter, investment, solution: first }] = points;
  return {
    columns: [
      words(
        parameter,
        ({ value, solution }) => sweptValue(value) + (solution.interrupted ? " (interrupted)" : ""),
      ),
      figures("votes", ({ voteShare, solution }) => (solution.name === "adaptive" ? "-" : share(voteShare))),
      field(`buy ${investment}`, "probability", share),
      figures("forks", ({ solution }) => solution.forks.length),
      figures(money.heading("mean NPV"), ({ solution }) => solution.npv.mean, money.amount),
      first.heldOut !== null &&
        figures(SET_NAMES.heldOut, ({ solution }) => solution.heldOut?.npv.mean, money.amount),
      figures("objective", ({ solution }) => solution.objective, money.amount),
      hasVotes(points) &&
        figures("mean NPV by rule", ({ solution }) => (solution.byRule ?? solution).npv.mean, money.amount),
    ],
    rows: points,
  };
}
