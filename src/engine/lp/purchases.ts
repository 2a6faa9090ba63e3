import type { Scope } from "../../core/anneal/scope";
import { purchasesClash } from "../../core/model/decisions";
import type { RetimingProgram } from "./retiming-program";

/** The units of one investment bought in each period. */
type Purchases = number[];

/** The most neighbouring sets of purchases that are priced for one investment. */
const MOST_TRIALS = 60;
/** A fraction of a unit below this is not worth trying as a whole one. */
const LEAST_UNITS = 0.01;
/** A purchase is tried up to this many periods earlier or later, which keeps the neighbours few. */
const MOST_SHIFT = 3;
/** Values that differ by less than this share are equal, so that rounding errors cannot break a tie. */
const TIE_TOLERANCE = 1e-9;

/** Turns the retiming program's fractional purchases into whole and legal ones. */
export class PurchaseRounding {
  private readonly periods: number[];

  constructor(
    private readonly retiming: RetimingProgram,
    /** By period and investment: the purchases so far, which hold wherever the scope allows no change. */
    private readonly units: Int32Array,
    private readonly scope: Scope,
  ) {
    this.periods = [...retiming.problem.complex.periods.keys()];
  }

  /** Tries an investment that is bought at most once in each period in which it could pay, and keeps the best. */
  scan(index: number): void {
    const { cost, maxUnits, minUnits } = this.investment(index);
    const never = this.committed(index);
    this.price(index, never);
    const sizes = Array.from({ length: maxUnits - minUnits + 1 }, (_, extra) => minUnits + extra);
    // Reduced costs bound a purchase's gain only while no face leaves its chunk, so an exact run skips none by them.
    const { exact } = this.retiming;
    const options = this.freePeriods(index)
      .filter((period) => exact || cost === 0 || this.retiming.marginOfUnit(period, index) > 0)
      .flatMap((period) => sizes.map((units) => never.with(period, units)))
      .filter((purchases) => this.isLegal(index, purchases));
    const margins = this.periods.map((period) => this.retiming.marginOfUnit(period, index));
    const mostGain = (purchases: Purchases): number =>
      purchases.reduce((sum, units, period) => sum + units * margins[period], 0);
    const base = this.retiming.optimise();
    this.keepBest(
      // A tie goes to the first option, so an investment that costs nothing is bought unless it loses.
      cost === 0 ? [...options, never] : [never, ...options],
      (purchases, best) =>
        exact || base + mostGain(purchases) > best ? this.price(index, purchases) : Number.NEGATIVE_INFINITY,
      (purchases) => this.price(index, purchases),
    );
  }

  /** Rounds one period after another, each time letting the later ones make up for it. */
  dive(index: number): void {
    const { maxUnits, minUnits } = this.investment(index);
    let purchases = this.committed(index);
    for (const period of this.freePeriods(index)) {
      const wanted = this.retiming.units(period, index);
      const withNeighbours = this.periods
        .filter((later) => later > period && this.clash(index, period, later))
        .reduce((sum, later) => sum + this.retiming.units(later, index), wanted);
      const sizes = new Set([0]);
      for (
        let units = Math.floor(wanted);
        wanted > LEAST_UNITS && units <= Math.ceil(withNeighbours - LEAST_UNITS);
        units++
      )
        if (units > 0) sizes.add(Math.min(maxUnits, Math.max(minUnits, units)));
      const price = (option: Purchases): number => this.price(index, option, period + 1);
      const options = [...sizes].map((units) => purchases.with(period, units));
      purchases = this.keepBest(
        options.filter((option) => this.isLegal(index, option)),
        price,
        price,
      );
    }
  }

  /** Adds, drops and moves units for as long as that gains. */
  polish(index: number): void {
    let purchases = this.periods.map((period) => Math.round(this.retiming.units(period, index)));
    const tried = new Set([purchases.join()]);
    const price = (option: Purchases): number => this.price(index, option);
    for (let value = price(purchases); tried.size < MOST_TRIALS; ) {
      const estimatedGain = (option: Purchases): number =>
        option.reduce(
          (sum, units, period) =>
            sum + (units - purchases[period]) * this.retiming.marginOfUnit(period, index),
          0,
        );
      const promising = this.neighbours(index, purchases)
        .map((option) => ({ option, gain: estimatedGain(option) }))
        .filter(({ option, gain }) => gain > 0 && !tried.has(option.join()))
        .sort((a, b) => b.gain - a.gain);
      const position = this.retiming.position;
      const better = promising.slice(0, MOST_TRIALS - tried.size).find(({ option }) => {
        tried.add(option.join());
        this.retiming.moveTo(position);
        return price(option) > value;
      });
      if (!better) this.retiming.moveTo(position);
      purchases = better?.option ?? purchases;
      value = price(purchases);
      if (!better) return;
    }
  }

  /** Holds an investment at the purchases that it came with. */
  keep(index: number): void {
    this.price(index, this.given(index));
  }

  private investment(index: number) {
    return this.retiming.problem.complex.investments[index];
  }

  private clash(index: number, a: number, b: number): boolean {
    return purchasesClash(this.retiming.problem.complex, this.investment(index), a, b);
  }

  private freePeriods(index: number): number[] {
    return this.periods.slice(Math.max(this.scope.firstFree, this.scope.freedom.buyFrom[index]));
  }

  private given(index: number): Purchases {
    return this.periods.map(
      (period) => this.units[period * this.retiming.problem.complex.investments.length + index],
    );
  }

  /** The purchases in the periods that the scope does not let change. */
  private committed(index: number): Purchases {
    const free = this.freePeriods(index);
    return this.given(index).map((units, period) => (free.includes(period) ? 0 : units));
  }

  private isLegal(index: number, purchases: Purchases): boolean {
    const { maxUnits, minUnits } = this.investment(index);
    const bought = this.periods.filter((period) => purchases[period] !== 0);
    return bought.every(
      (period, i) =>
        purchases[period] >= minUnits &&
        purchases[period] <= maxUnits &&
        (i === 0 || !this.clash(index, bought[i - 1], period)),
    );
  }

  private neighbours(index: number, purchases: Purchases): Purchases[] {
    const free = this.freePeriods(index);
    const add = (to: Purchases, period: number, units: number): Purchases =>
      to.with(period, to[period] + units);
    const options = free.flatMap((period) => [
      add(purchases, period, purchases[period] > 0 ? 1 : this.investment(index).minUnits),
      ...[...new Set([1, purchases[period]])].flatMap((units) => {
        const fewer = add(purchases, period, -units);
        const near = free.filter((other) => other !== period && Math.abs(other - period) <= MOST_SHIFT);
        return [fewer, ...near.map((other) => add(fewer, other, units))];
      }),
    ]);
    return options.filter((option) => this.isLegal(index, option));
  }

  /** The value with these purchases. From period `openFrom` on, the program buys what fractions it likes. */
  private price(index: number, purchases: Purchases, openFrom = this.periods.length): number {
    for (const period of this.freePeriods(index)) {
      const isOpen =
        period >= openFrom &&
        !purchases.some((units, earlier) => units > 0 && this.clash(index, earlier, period));
      this.retiming.limitUnits(
        period,
        index,
        purchases[period],
        isOpen ? this.investment(index).maxUnits : purchases[period],
      );
    }
    return this.retiming.optimise();
  }

  /** Prices the options, and leaves the program at the best. */
  private keepBest(
    options: Purchases[],
    trial: (option: Purchases, best: number) => number,
    adopt: (option: Purchases) => number,
  ): Purchases {
    let best = { option: options[0], value: Number.NEGATIVE_INFINITY, position: this.retiming.position };
    for (const option of options.length > 1 ? options : []) {
      const value = trial(option, best.value);
      if (value > best.value + TIE_TOLERANCE * Math.abs(value))
        best = { option, value, position: this.retiming.position };
    }
    this.retiming.moveTo(best.position);
    adopt(best.option);
    return best.option;
  }
}
