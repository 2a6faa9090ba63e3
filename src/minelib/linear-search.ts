import type { SearchState } from "../core/anneal/annealer";
import { Schedule } from "../core/anneal/schedule";
import { reverseAdjacency } from "../core/model/adjacency";
import type { LinearMine } from "../engine/lp/relaxation/linear-mine";
import type { Limits } from "./limits";

/** When each block is mined and where it goes. */
export interface LinearPlan {
  period: Int16Array;
  destination: Uint16Array;
}

/** A plan of a linear mine under search. A block that moves goes to the destination that pays best then. */
export class LinearSearch implements SearchState {
  readonly schedule: Schedule;
  readonly destination: Uint16Array;
  /** The discounted profit, whether or not the limits are met. */
  objective = 0;
  /** The best plan so far that meets every limit. */
  best?: LinearPlan;
  bestObjective = -Infinity;
  /** At `period * resources + resource`. */
  readonly used: Float64Array;
  /** Blocks move only among these periods. One that strayed further would never be drawn to come back. */
  firstOpen = 0;
  lastOpen = Infinity;
  betweenBursts?: SearchState["betweenBursts"];

  /** At `option * resources + resource`. */
  readonly amount: Float64Array;
  private readonly trialUsed: Float64Array;
  private readonly trialDestination: Uint16Array;
  private trialProfit = 0;
  private firstTouched = 0;
  private lastTouched = -1;

  constructor(
    readonly mine: LinearMine,
    readonly limits: Limits,
    start: LinearPlan,
  ) {
    const { predecessors, periods, resources, profit, use } = mine;
    this.schedule = new Schedule(predecessors, reverseAdjacency(predecessors), periods, start.period);
    this.destination = start.destination.slice();
    this.amount = new Float64Array(profit.length * resources);
    for (let option = 0; option < profit.length; option++)
      for (let entry = use.start[option]; entry < use.start[option + 1]; entry++)
        this.amount[option * resources + use.resource[entry]] += use.amount[entry];
    this.used = new Float64Array(periods * resources);
    this.trialUsed = new Float64Array(periods * resources);
    this.trialDestination = new Uint16Array(this.schedule.trialBlock.length);
    this.load(start);
  }

  /** Replaces the plan. */
  load(plan: LinearPlan): void {
    this.schedule.reset(plan.period);
    this.destination.set(plan.destination);
    this.addUp(plan);
    this.used.set(this.trialUsed);
    this.objective = this.trialProfit;
    this.endTrial();
  }

  /** Records a plan as the best if it meets the limits and beats the best so far. The current plan does not change. */
  offer(plan: LinearPlan): void {
    this.addUp(plan);
    if (this.trialProfit > this.bestObjective && this.limits.areMet(this.trialUsed))
      [this.best, this.bestObjective] = [plan, this.trialProfit];
    this.trialUsed.set(this.used);
    this.endTrial();
  }

  plan(): LinearPlan {
    return { period: this.schedule.period.slice(), destination: this.destination.slice() };
  }

  /**
   * The trial's gain, valued in the first period that it touches. Discounted to today, late moves would be accepted
   * too easily.
   */
  gain(): number {
    const { trialBlock, trialFrom, trialTo, trialSize } = this.schedule;
    const { periods, resources, destinations } = this.mine;
    const { limits, used, trialUsed } = this;
    if (trialTo[0] < this.firstOpen || trialTo[0] > this.lastOpen) return -Infinity;
    for (let entry = 0; entry < trialSize; entry++)
      if (trialFrom[entry] < periods)
        this.book(trialBlock[entry], trialFrom[entry], this.destination[trialBlock[entry]], -1);
    for (let entry = 0; entry < trialSize; entry++) {
      if (trialTo[entry] === periods) continue;
      if (destinations > 1)
        this.trialDestination[entry] = this.bestDestination(trialBlock[entry], trialTo[entry]);
      this.book(trialBlock[entry], trialTo[entry], this.trialDestination[entry], 1);
    }
    let gain = this.trialProfit;
    for (let row = this.firstTouched * resources, end = (this.lastTouched + 1) * resources; row < end; row++)
      if (trialUsed[row] !== used[row])
        gain += limits.cost(row, used[row]) - limits.cost(row, trialUsed[row]);
    return this.lastTouched < 0 ? 0 : gain / this.mine.discount[this.firstTouched];
  }

  commit(): void {
    const { schedule, used, trialUsed } = this;
    const { resources } = this.mine;
    for (let entry = 0; entry < schedule.trialSize; entry++)
      this.destination[schedule.trialBlock[entry]] = this.trialDestination[entry];
    for (let row = this.firstTouched * resources, end = (this.lastTouched + 1) * resources; row < end; row++)
      used[row] = trialUsed[row];
    this.objective += this.trialProfit;
    schedule.commit();
    this.endTrial();
  }

  discard(): void {
    const { used, trialUsed } = this;
    const { resources } = this.mine;
    for (let row = this.firstTouched * resources, end = (this.lastTouched + 1) * resources; row < end; row++)
      trialUsed[row] = used[row];
    this.schedule.discard();
    this.endTrial();
  }

  keepIfBest(): void {
    if (!(this.objective > this.bestObjective) || !this.limits.areMet(this.used)) return;
    this.best = this.plan();
    this.bestObjective = this.objective;
  }

  /** Does nothing, so that the next stage of a pass goes on from where this one ends, even if that breaks a limit. */
  restoreBest(): void {}

  private addUp({ period, destination }: LinearPlan): void {
    this.trialUsed.fill(0);
    for (let block = 0; block < period.length; block++)
      if (period[block] < this.mine.periods) this.book(block, period[block], destination[block], 1);
  }

  private endTrial(): void {
    this.trialProfit = 0;
    this.firstTouched = this.mine.periods;
    this.lastTouched = -1;
  }

  private book(block: number, period: number, destination: number, sign: number): void {
    const { resources, destinations, profit, discount } = this.mine;
    const option = block * destinations + destination;
    this.trialProfit += sign * discount[period] * profit[option];
    for (let resource = 0; resource < resources; resource++)
      this.trialUsed[period * resources + resource] += sign * this.amount[option * resources + resource];
    if (period < this.firstTouched) this.firstTouched = period;
    if (period > this.lastTouched) this.lastTouched = period;
  }

  private bestDestination(block: number, period: number): number {
    const { resources, destinations, profit, discount } = this.mine;
    let best = 0;
    let most = -Infinity;
    for (let destination = 0; destination < destinations; destination++) {
      const option = block * destinations + destination;
      let worth = discount[period] * profit[option];
      for (let resource = 0, row = period * resources; resource < resources; resource++, row++)
        worth -= this.limits.cost(row, this.trialUsed[row] + this.amount[option * resources + resource]);
      if (worth <= most) continue;
      most = worth;
      best = destination;
    }
    return best;
  }
}
