import type { Complex } from "../../complex/complex";
import { observe } from "../../plan/follow";
import type { Ledger } from "../../plan/ledger";
import type { Quantity } from "../../plan/plan";
import { measurable } from "../rule";
import type { Reading } from "./policy";

/** All that is known when `period` (counted from 0) begins, in each of the ledgers. */
export function readingsOf(
  complex: Complex,
  ledgers: Ledger[],
  _groups: number[][],
  period: number,
): (Reading & { quantity: Quantity })[] {
  if (period === 0) return [];
  return measurable(complex, period).map((quantity) => ({
    quantity,
    values: ledgers.map((ledger) => observe(complex, ledger, quantity)),
  }));
}
