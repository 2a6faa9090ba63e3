import type { Complex } from "../../complex/complex";
import type { Settings } from "../../plan/settings";
import type { Problem } from "../problem";
import { type Circuit, circuitsOf } from "./circuits";

/** Scenarios are tracked as the bits of 32-bit words. */
export const WORD = 32;

/** The arrays that the books keep and the generated code reads. A lane is a scenario; pooled circuits use lane 0. */
export interface Tables {
  /**
   * A row for each period and circuit, which holds by lane: what each site gets straight from the mines, each
   * stockpile's closing stock, and the discounted cash less penalties. The second half is the first as last committed.
   */
  accounts: Float64Array;
  /** By period and cluster: where in `accounts` it goes, a mask for its lane there, and its circuit's cell in `touched`. */
  routes: Int32Array;
  /** By period, circuit and word: a bit for each lane that the trial has touched. */
  touched: Int32Array;
  /** By period: a row as written by `Layout.settingsRow`. */
  settings: Float64Array;
  /** By period, lane and price. */
  prices: Float64Array;
}

/** Where everything stands in the tables. */
export class Layout {
  readonly complex: Complex;
  readonly circuits: Circuit[];
  readonly circuitOf: Int32Array;
  readonly lanes: number;
  readonly words: number;
  /** By site. */
  readonly isPooled: Uint8Array;
  /** The primary attributes of all lanes. */
  readonly siteStride: number;
  /** The length of a period's accounts, and where in them each circuit's row, each site's parts and the values begin. */
  readonly periodStride: number;
  readonly rowOf: Int32Array;
  readonly inflowOf: Int32Array;
  readonly stockOf: number[] = [];
  readonly worthOf: number[] = [];
  /** The site and slot of each attribute that a mode can scale. */
  readonly scaled: { site: number; slot: number }[];
  /** Where each part of a settings row begins. */
  readonly column: Record<
    "discount" | "riskDiscount" | "years" | "lower" | "upper" | "flow" | "scale" | "end",
    number
  >;

  constructor(private readonly problem: Problem) {
    const { complex } = problem;
    this.complex = complex;
    this.circuits = circuitsOf(problem);
    this.circuitOf = Int32Array.from(complex.sites, (_, site) =>
      this.circuits.findIndex(({ sites }) => sites.includes(site)),
    );
    this.lanes = problem.scenarios.length;
    this.words = Math.ceil(this.lanes / WORD);
    this.siteStride = this.lanes * complex.primaries.length;
    this.isPooled = Uint8Array.from(this.circuitOf, (circuit) => Number(this.circuits[circuit].pooled));
    this.rowOf = new Int32Array(this.circuits.length + 1);
    this.inflowOf = new Int32Array(complex.sites.length);
    let end = 0;
    const reserve = (length: number): number => {
      end += length;
      return end - length;
    };
    this.circuits.forEach(({ sites, pooled }, circuit) => {
      const lanes = pooled ? 1 : this.lanes;
      for (const site of sites) {
        this.inflowOf[site] = reserve(lanes * complex.primaries.length);
        if (complex.sites[site].kind === "stockpile") this.stockOf[site] = reserve(this.siteStride);
      }
      this.worthOf[circuit] = reserve(lanes);
      this.rowOf[circuit + 1] = end;
    });
    this.periodStride = end;
    this.scaled = complex.modes.flatMap((mode) => mode.attributeEffects);
    const flow = 3 + 2 * complex.targets.length;
    const scale = flow + complex.links.length;
    this.column = {
      discount: 0,
      riskDiscount: 1,
      years: 2,
      lower: 3,
      upper: 3 + complex.targets.length,
      flow,
      scale,
      end: scale + this.scaled.length,
    };
  }

  settingsRow({ period, lower, upper, flow, scale }: Settings): number[] {
    const { discount, riskDiscount, length } = this.complex.periods[period];
    return [
      discount,
      riskDiscount,
      length,
      ...lower,
      ...upper,
      ...flow,
      ...this.scaled.map(({ site, slot }) => scale[site][slot]),
    ];
  }

  newTables(): Tables {
    const { periods } = this.complex;
    return {
      accounts: new Float64Array(2 * periods.length * this.periodStride),
      routes: new Int32Array(3 * periods.length * this.problem.clusters.length),
      touched: new Int32Array(periods.length * this.circuits.length * this.words),
      settings: new Float64Array(periods.length * this.column.end),
      prices: Float64Array.from(
        periods.flatMap((_, period) => this.problem.scenarios.flatMap(({ prices }) => prices[period])),
      ),
    };
  }
}
