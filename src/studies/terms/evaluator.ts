/** Values a schedule in terms: the objective, less charges for narrow workings and uneven terms. */

import type { Schedule } from "../../core/anneal/schedule";
import type { Settings } from "../../core/ledger/settings";
import { sum } from "../../core/math/lists";
import { TONNES } from "../../core/model/complex";
import type { Decisions } from "../../core/model/decisions";
import { FastEvaluator } from "../../engine/evaluator/fast-evaluator";
import type { FullProblem } from "../../engine/problem/problem";
import type { Geometry } from "../../mine/digging/geometry";
import { LEAST_IN_WORKINGS, MOST_SCRAPS } from "../../plan/can-be-dug";
import { WidthCounts } from "./width-counts";

/** What is charged for one block, in typical worths of a block. The charges guide the search, and are not reported. */
const CHARGES = {
  /** In a scrap or outside workings, so that those shares are used only where it pays well. */
  narrow: 0.5,
  /** In no square of a single term. This keeps faces straight. */
  ragged: 0.1,
  /** Times the square of the share by which its term is too large or small, so small differences are nearly free. */
  uneven: 2,
};

export class TermEvaluator extends FastEvaluator {
  private readonly counts: WidthCounts;
  /** By mine and term: what is mined, in blocks of mean tonnes, and an even share of the year. */
  private readonly mined: number[][];
  private readonly even: number[][];
  private readonly size: Float64Array;
  private readonly mineOf: Uint8Array;
  private charged = 0;
  /** Whether the counts hold a trial. One that breaks a hard limit is closed without being valued. */
  private isTried = false;

  /** `parents` holds the year of each term, and `worth` is that of a typical block. `failing` is one more of the charges. */
  constructor(
    problem: FullProblem,
    decisions: Decisions,
    sharedPeriods: number,
    parents: number[],
    private readonly worth: number,
    private readonly failing: number,
  ) {
    super(problem, decisions, sharedPeriods);
    const tonnes = problem.scenarios[0].amounts[TONNES];
    const typical = sum([...tonnes]) / tonnes.length;
    this.size = tonnes.map((amount) => amount / typical);
    this.mineOf = problem.mineOf;
    this.counts = new WidthCounts(
      problem.geometry as Geometry,
      decisions.period,
      problem.complex.periods.length,
    );
    this.mined = problem.hasPanels.map(() => parents.map(() => 0));
    for (const [block, term] of decisions.period.entries())
      if (term < parents.length) this.mined[this.mineOf[block]][term] += this.size[block];
    this.even = this.mined.map((byTerm) =>
      parents.map((parent) => {
        const ofYear = byTerm.filter((_, term) => parents[term] === parent);
        return sum(ofYear) / ofYear.length;
      }),
    );
  }

  /** The blocks in scraps or outside workings, beyond the shares that the measure allows. */
  get blocksFailing(): number {
    return sum(
      this.counts.byMine.map(
        ({ blocks, inWorkings, scraps }) =>
          Math.max(0, Math.ceil(LEAST_IN_WORKINGS * blocks) - inWorkings) +
          Math.max(0, scraps - Math.floor(MOST_SCRAPS * blocks)),
      ),
    );
  }

  override load(schedule: Schedule, settings: Settings[]): number {
    for (const [block, term] of schedule.period.entries()) this.move(block, term);
    this.charged = this.charge();
    return super.load(schedule, settings) - this.charged;
  }

  override gain(schedule: Schedule): number {
    this.isTried = true;
    for (let entry = 0; entry < schedule.trialSize; entry++)
      this.move(schedule.trialBlock[entry], schedule.trialTo[entry]);
    return super.gain(schedule) + this.charged - this.charge();
  }

  override close(schedule: Schedule, keep: boolean): void {
    super.close(schedule, keep);
    if (keep) this.charged = this.charge();
    else if (this.isTried)
      for (let entry = schedule.trialSize - 1; entry >= 0; entry--)
        this.move(schedule.trialBlock[entry], schedule.trialFrom[entry]);
    this.isTried = false;
  }

  private move(block: number, to: number): void {
    const from = this.counts.period[block];
    if (from === to) return;
    this.mined[this.mineOf[block]][from] -= this.size[block];
    this.mined[this.mineOf[block]][to] += this.size[block];
    this.counts.move(block, to);
  }

  private charge(): number {
    let total = this.failing * this.blocksFailing;
    this.counts.byMine.forEach(({ blocks, inWorkings, inOnePeriod, scraps }, mine) => {
      total += CHARGES.narrow * (blocks - inWorkings + scraps) + CHARGES.ragged * (blocks - inOnePeriod);
      this.even[mine].forEach((even, term) => {
        const excess = this.mined[mine][term] - even;
        if (even > 0) total += (CHARGES.uneven * excess * excess) / even;
      });
    });
    return this.worth * total;
  }
}
