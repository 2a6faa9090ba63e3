import { pow } from "../../pow";
import type { Problem } from "../../problem/problem";
import type { Schedule } from "../schedule";

/** The mining-width penalty (Eq. 7): two neighbours mined at different times cost once, in the earlier period. */
export class WidthPenalty {
  /** By the periods of two neighbours, for a penalty of 1. */
  private readonly pairCost: Float64Array;
  private readonly never: number;

  constructor(private readonly problem: Problem) {
    const { periods } = problem.complex;
    this.never = periods.length;
    this.pairCost = new Float64Array(pow(this.never + 1, 2)).map((_, pair) => {
      const [a, b] = [Math.floor(pair / (this.never + 1)), pair % (this.never + 1)];
      return a === b ? 0 : periods[Math.min(a, b)].riskDiscount;
    });
  }

  total(period: Int16Array): number {
    const { neighbours, lostNeighbours, mineOf, widthPenalty } = this.problem;
    let total = 0;
    for (let block = 0; block < period.length; block++) {
      let later = lostNeighbours[block];
      for (let arc = neighbours.start[block]; arc < neighbours.start[block + 1]; arc++)
        if (period[neighbours.blocks[arc]] > period[block]) later++;
      total +=
        later * widthPenalty[mineOf[block]] * this.pairCost[period[block] * (this.never + 1) + this.never];
    }
    return total;
  }

  /** How much the schedule's trial adds. It is replayed block by block, since its blocks may be neighbours. */
  ofTrial(schedule: Schedule): number {
    const { start, blocks } = this.problem.neighbours;
    const { pairCost, never } = this;
    const { period } = schedule;
    let added = 0;
    schedule.rewind();
    for (let entry = 0; entry < schedule.trialSize; entry++) {
      const block = schedule.trialBlock[entry];
      const before = schedule.trialFrom[entry] * (never + 1);
      const after = schedule.trialTo[entry] * (never + 1);
      let change = this.problem.lostNeighbours[block] * (pairCost[after + never] - pairCost[before + never]);
      for (let arc = start[block], end = start[block + 1]; arc < end; arc++) {
        const other = period[blocks[arc]];
        change += pairCost[after + other] - pairCost[before + other];
      }
      added += change * this.problem.widthPenalty[this.problem.mineOf[block]];
      period[block] = schedule.trialTo[entry];
    }
    return added;
  }
}
