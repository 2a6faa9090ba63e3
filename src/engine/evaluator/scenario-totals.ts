/** Each scenario's objective, which a risk measure other than the mean needs. */
export class ScenarioTotals {
  /** As last valued. */
  totals: number[];
  private kept: number[];
  private trial: number[];

  /** The accounts add each lane's own gains to `laneGains`. What all lanes gain alike is missing from them. */
  constructor(private readonly laneGains: Float64Array) {
    [this.kept, this.trial] = [Array.from(laneGains), Array.from(laneGains)];
    this.totals = this.kept;
  }

  /** Starts afresh, so that the next `revalue` is given the whole objective. */
  open(): void {
    this.kept.fill(0);
    this.laneGains.fill(0);
  }

  /** Takes in a trial, given its mean gain. */
  revalue(meanGain: number): void {
    const { kept, laneGains, trial } = this;
    let own = 0;
    for (let lane = 0; lane < kept.length; lane++) own += laneGains[lane];
    const alike = meanGain - own / kept.length;
    for (let lane = 0; lane < kept.length; lane++) {
      trial[lane] = kept[lane] + laneGains[lane] + alike;
      laneGains[lane] = 0;
    }
    this.totals = trial;
  }

  close(keep: boolean): void {
    if (keep && this.totals === this.trial) [this.kept, this.trial] = [this.trial, this.kept];
    this.totals = this.kept;
  }
}
