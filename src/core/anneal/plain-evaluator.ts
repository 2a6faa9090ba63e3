import { nothingAt, openingSlots, PeriodFlow } from "../ledger/flow";
import type { Settings } from "../ledger/settings";
import { mean, sum } from "../math/lists";
import { reclaimedSlot, TONNES } from "../model/complex";
import { type Decisions, purchaseCost } from "../model/decisions";
import type { PaperProblem } from "../plan/outline";
import type { Evaluator } from "./evaluator";
import type { Schedule } from "./schedule";

/** One period of one scenario. */
interface Cell {
  /** By cluster: the primary attributes that are mined, and then the number of blocks. */
  mined: Float64Array;
  /** The flow as last valued, and the one before. */
  flow: PeriodFlow;
  spare: PeriodFlow;
}

/** The evaluator in plain TypeScript. It runs the ledger's own flows, for the periods that a trial changes. */
export class PlainEvaluator implements Evaluator {
  /** By scenario and period. */
  private readonly cells: Cell[][];
  private readonly opening: Float64Array[];
  private readonly arrivals: Float64Array[];
  /** The site and slot of all that one period hands to the next: stocks, and totals over the life. */
  private readonly handedOn: { site: number; slot: number }[];
  private readonly stride: number;
  private settings: Settings[] = [];
  /** By scenario: discounted cash less penalties. And what all scenarios pay alike: purchases and the width penalty. */
  private earned: number[] = [];
  private paid = 0;
  /** What the trial buys, until it is valued. */
  private spent = 0;
  /** The same before the trial. */
  private kept = { settings: this.settings, earned: this.earned, paid: 0 };
  /** By period: whether the trial changes it. */
  private readonly isChanged: Uint8Array;
  private readonly rerun: Cell[] = [];
  private hasBlocks = false;

  constructor(
    private readonly problem: PaperProblem,
    private readonly decisions: Decisions,
  ) {
    const { clusters, complex, scenarios } = problem;
    this.stride = complex.primaries.length + 1;
    this.cells = scenarios.map(() =>
      complex.periods.map(() => ({
        mined: new Float64Array(clusters.length * this.stride),
        flow: new PeriodFlow(complex),
        spare: new PeriodFlow(complex),
      })),
    );
    this.opening = openingSlots(complex);
    this.arrivals = nothingAt(complex);
    this.handedOn = [
      ...complex.sites.flatMap(({ kind }, site) =>
        kind === "stockpile" ? complex.primaries.map((_, slot) => ({ site, slot })) : [],
      ),
      ...complex.targets.filter(({ isWholeLife }) => isWholeLife).map(({ site, slot }) => ({ site, slot })),
    ];
    this.isChanged = new Uint8Array(complex.periods.length);
  }

  load(schedule: Schedule, settings: Settings[]): number {
    const { complex } = this.problem;
    for (const row of this.cells) for (const cell of row) cell.mined.fill(0);
    this.settings = [...settings];
    this.paid = sum(
      complex.periods.map(({ discount }, t) => discount * purchaseCost(complex, this.decisions, t)),
    );
    schedule.period.forEach((period, block) => {
      this.book(block, period, 1);
      // Each pair of neighbours is met twice.
      this.paid += this.widthPenaltyOf(block, period) / 2;
    });
    this.isChanged.fill(1);
    this.earned = this.cells.map((row, scenario) => {
      this.rerunPeriods(scenario);
      return sum(row.map(({ flow }, period) => this.worthOf(flow, period)));
    });
    this.close(schedule, true);
    return mean(this.totals());
  }

  reroute(period: number): void {
    this.isChanged[period] = 1;
  }

  reset(settings: Settings): void {
    this.settings = this.settings.with(settings.period, settings);
    this.isChanged[settings.period] = 1;
  }

  spend(amount: number): void {
    this.spent += amount;
  }

  gain({ period, trialBlock, trialFrom, trialTo, trialSize }: Schedule): number {
    this.paid += this.spent;
    // The trial is replayed block by block, since its blocks may be each other's neighbours.
    for (let entry = trialSize - 1; entry >= 0; entry--) period[trialBlock[entry]] = trialFrom[entry];
    for (let entry = 0; entry < trialSize; entry++) {
      const block = trialBlock[entry];
      this.book(block, trialFrom[entry], -1);
      this.book(block, trialTo[entry], 1);
      this.paid += this.widthPenaltyOf(block, trialTo[entry]) - this.widthPenaltyOf(block, trialFrom[entry]);
      period[block] = trialTo[entry];
    }
    this.hasBlocks = true;
    const gains = this.cells.map((_, scenario) => this.rerunPeriods(scenario));
    this.earned = this.earned.map((before, scenario) => before + gains[scenario]);
    return mean(gains) - (this.paid - this.kept.paid);
  }

  close({ trialBlock, trialFrom, trialTo, trialSize }: Schedule, keep: boolean): void {
    if (keep) this.kept = { settings: this.settings, earned: this.earned, paid: this.paid };
    else {
      ({ settings: this.settings, earned: this.earned, paid: this.paid } = this.kept);
      for (const cell of this.rerun) swapFlows(cell);
      for (let entry = trialSize - 1; this.hasBlocks && entry >= 0; entry--) {
        this.book(trialBlock[entry], trialTo[entry], -1);
        this.book(trialBlock[entry], trialFrom[entry], 1);
      }
    }
    this.isChanged.fill(0);
    this.rerun.length = 0;
    this.hasBlocks = false;
    this.spent = 0;
  }

  totals(): number[] {
    return this.earned.map((earned) => earned - this.paid);
  }

  clusterMean(cluster: number, period: number, primary: number): number {
    return mean(this.cells.map((row) => row[period].mined[cluster * this.stride + primary]));
  }

  isStocked(period: number, pile: number): boolean {
    const reclaimed = reclaimedSlot(this.problem.complex);
    return this.cells.some((row) => {
      const slots = row[period].flow.slots[pile];
      return slots[TONNES] + slots[reclaimed] > 0;
    });
  }

  /** Books a block into a period (`sign` 1) or out of it (-1), in the cluster that it has in each scenario. */
  private book(block: number, period: number, sign: number): void {
    if (period >= this.isChanged.length) return;
    this.isChanged[period] = 1;
    const { scenarios } = this.problem;
    for (let scenario = 0; scenario < scenarios.length; scenario++) {
      const { amounts, cluster } = scenarios[scenario];
      const { mined } = this.cells[scenario][period];
      const first = cluster[block] * this.stride;
      mined[first + amounts.length] += sign;
      // When its last block leaves, a cluster is set to exactly nothing: rounding would leave a crumb with a grade.
      const isEmpty = mined[first + amounts.length] === 0;
      for (let primary = 0; primary < amounts.length; primary++)
        mined[first + primary] = isEmpty ? 0 : mined[first + primary] + sign * amounts[primary][block];
    }
  }

  /** Eq. 7, for a block in `period`: two neighbours that are mined at different times pay once, in the earlier period. */
  private widthPenaltyOf(block: number, period: number): number {
    const { complex, mineOf, neighbours, widthPenalty } = this.problem;
    let pairs = 0;
    for (let arc = neighbours.start[block]; arc < neighbours.start[block + 1]; arc++) {
      const other = this.decisions.period[neighbours.blocks[arc]];
      if (other !== period) pairs += complex.periods[Math.min(period, other)].riskDiscount;
    }
    return pairs * widthPenalty[mineOf[block]];
  }

  /** Runs a scenario's changed periods again, and those after them for as long as the stocks differ. Returns the gain. */
  private rerunPeriods(scenario: number): number {
    const row = this.cells[scenario];
    let gain = 0;
    let stocksDiffer = false;
    for (let period = 0; period < row.length; period++) {
      if (!stocksDiffer && !this.isChanged[period]) continue;
      const cell = row[period];
      swapFlows(cell);
      this.rerun.push(cell);
      const { slots } = cell.flow.run({
        settings: this.settings[period],
        arrivals: this.routed(cell.mined, period),
        before: period > 0 ? row[period - 1].flow.slots : this.opening,
        prices: this.problem.scenarios[scenario].prices[period],
      });
      gain += this.worthOf(cell.flow, period) - this.worthOf(cell.spare, period);
      stocksDiffer = this.handedOn.some(
        ({ site, slot }) => slots[site][slot] !== cell.spare.slots[site][slot],
      );
    }
    return gain;
  }

  /** Sends each cluster to its destination (Eq. 6). */
  private routed(mined: Float64Array, period: number): Float64Array[] {
    const { arrivals, stride } = this;
    const { clusters } = this.problem;
    for (const amounts of arrivals)
      for (let primary = 0; primary < amounts.length; primary++) amounts[primary] = 0;
    for (let cluster = 0; cluster < clusters.length; cluster++) {
      const dug = arrivals[clusters[cluster].mine];
      const sent = arrivals[this.decisions.destination[period * clusters.length + cluster]];
      for (let primary = 0; primary < stride - 1; primary++) {
        dug[primary] += mined[cluster * stride + primary];
        sent[primary] += mined[cluster * stride + primary];
      }
    }
    return arrivals;
  }

  private worthOf({ cash, penalties }: PeriodFlow, period: number): number {
    const { discount, riskDiscount } = this.problem.complex.periods[period];
    return discount * cash - riskDiscount * sum(penalties);
  }
}

function swapFlows(cell: Cell): void {
  const { flow } = cell;
  cell.flow = cell.spare;
  cell.spare = flow;
}
