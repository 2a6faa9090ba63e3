import type { Schedule } from "../../core/anneal/schedule";
import { AIR } from "../problem/neighbourhoods";
import type { FullProblem } from "../problem/problem";

/** The mining-width penalty (Eq. 7): two neighbours mined at different times cost once, in the earlier period. */
export class WidthPenalty {
  /** By the periods of two neighbours, for a penalty of 1. Air is coded as one past `never`, and costs nothing. */
  private readonly pairCost: Float64Array;
  private readonly row: number;
  /** By cell, as last committed. */
  private readonly periodAt: Uint8Array;

  constructor(private readonly problem: FullProblem) {
    const { periods } = problem.complex;
    const [never, air] = [periods.length, periods.length + 1];
    this.row = air + 1;
    this.pairCost = new Float64Array(this.row * this.row).map((_, pair) => {
      const [a, b] = [Math.floor(pair / this.row), pair % this.row];
      return a === b || a === air || b === air ? 0 : periods[Math.min(a, b)].riskDiscount;
    });
    const { blockAt } = problem.neighbourhoods;
    this.periodAt = new Uint8Array(blockAt.length).map((_, cell) => (blockAt[cell] === AIR ? air : never));
  }

  /** Takes on a whole schedule, and returns its penalty. */
  load(period: Int16Array): number {
    for (let block = 0; block < period.length; block++)
      this.place(block, this.problem.complex.periods.length);
    let added = 0;
    for (let block = 0; block < period.length; block++) added += this.shift(block, period[block]);
    return added;
  }

  /** How much the schedule's trial adds. It is replayed block by block, since its blocks may be neighbours. */
  ofTrial({ trialBlock, trialFrom, trialTo, trialSize }: Schedule): number {
    let added = 0;
    for (let entry = 0; entry < trialSize; entry++) added += this.shift(trialBlock[entry], trialTo[entry]);
    for (let entry = trialSize - 1; entry >= 0; entry--) this.place(trialBlock[entry], trialFrom[entry]);
    return added;
  }

  commit({ trialBlock, trialTo, trialSize }: Schedule): void {
    for (let entry = 0; entry < trialSize; entry++) this.place(trialBlock[entry], trialTo[entry]);
  }

  private place(block: number, period: number): void {
    const { neighbourhoods, mineOf } = this.problem;
    if (neighbourhoods.steps[mineOf[block]].length > 0) this.periodAt[neighbourhoods.cellOf[block]] = period;
  }

  private shift(block: number, period: number): number {
    const { neighbourhoods, mineOf } = this.problem;
    const { pairCost, periodAt, row } = this;
    const steps = neighbourhoods.steps[mineOf[block]];
    if (steps.length === 0) return 0;
    const cell = neighbourhoods.cellOf[block];
    const before = periodAt[cell] * row;
    const after = period * row;
    let change = 0;
    for (let step = 0; before !== after && step < steps.length; step++) {
      const other = periodAt[cell + steps[step]];
      change += pairCost[after + other] - pairCost[before + other];
    }
    periodAt[cell] = period;
    return change * neighbourhoods.penalty[mineOf[block]];
  }
}
