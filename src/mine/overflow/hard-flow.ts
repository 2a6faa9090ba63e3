import { LIMIT_TOLERANCE } from "../../case/hard-limits";
import { type FlowInput, PeriodFlow } from "../../core/ledger/flow";
import { sum } from "../../core/math/lists";
import { type Complex, reclaimedSlot, TONNES } from "../../core/model/complex";
import { type Loads, Overflow } from "./overflow";

/**
 * The core's flow of one period, with limits that hold. Hard limits overflow if `loads` gives the arrivals by
 * cluster. With `atCapacity`, feed above a processor's soft limits is thrown away before it is treated.
 */
export class HardFlow extends PeriodFlow {
  overflow?: Overflow;
  /** Nothing is reclaimed if the stockpiles that would be drawn on hold fewer tonnes than this when the period begins. */
  leastStock = 0;
  private isStockSpent = false;

  constructor(
    complex: Complex,
    public loads?: Loads,
    private readonly atCapacity = false,
  ) {
    super(complex);
  }

  override run(input: FlowInput): this {
    const { settings, prices, before } = input;
    this.overflow =
      this.loads && new Overflow(this.complex, settings, prices, before, this.totals, this.loads);
    this.isStockSpent = this.leastStock > 0 && this.stockToDraw(input) < this.leastStock;
    return super.run(input);
  }

  protected override admit(site: number, input: FlowInput): void {
    this.overflow?.admit(site);
    super.admit(site, input);
  }

  protected override drawn(link: number, wanted: number): number {
    if (this.isStockSpent) return 0;
    const { from, to } = this.complex.links[link];
    const reclaimed = this.slots[from][reclaimedSlot(this.complex)];
    return this.overflow ? this.overflow.drawable(from, to, reclaimed, wanted) : wanted;
  }

  protected override receive(site: number, amounts: Float64Array): void {
    super.receive(site, amounts);
    this.overflow?.noteOutput(site, amounts);
  }

  protected override derive(site: number, input: FlowInput): void {
    const { sites, targets } = this.complex;
    const { upper } = input.settings;
    this.deriveWithinLimits(site, input);
    if (!this.atCapacity || sites[site].kind !== "processor") return;
    const fits = targets.map((target, index) => {
      const [value, limit] = [this.slots[site][target.slot], Math.max(0, upper[index])];
      return target.site === site && target.isRate && !target.isHard && value > limit ? limit / value : 1;
    });
    this.totals[site] = this.totals[site].map((amount) => amount * Math.min(1, ...fits));
    this.deriveWithinLimits(site, input);
  }

  private stockToDraw({ settings, before }: FlowInput): number {
    const { links, sites } = this.complex;
    const piles = links.flatMap(({ from }, link) =>
      sites[from].kind === "stockpile" && settings.flow[link] > 0 ? from : [],
    );
    return sum([...new Set(piles)].map((pile) => before[pile][TONNES]));
  }

  /** Rounding must not show as a hard limit that was passed. */
  private deriveWithinLimits(site: number, input: FlowInput): void {
    super.derive(site, input);
    const slots = this.slots[site];
    this.complex.targets.forEach((target, index) => {
      if (!target.isHard || target.site !== site) return;
      const limit = input.settings.upper[index];
      if (slots[target.slot] > limit && slots[target.slot] <= limit * (1 + 2 * LIMIT_TOLERANCE))
        slots[target.slot] = limit;
    });
  }
}
