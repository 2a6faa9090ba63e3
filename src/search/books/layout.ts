import type { Complex } from "../../complex/complex";
import type { Settings } from "../../plan/settings";
import type { Problem } from "../problem";
import { type Circuit, circuitsOf } from "./circuits";
import { WORD } from "./parcels";

/** The arrays that the books keep and the generated code reads. A lane is a scenario; pooled circuits use lane 0. */
export interface Tables {
  /** By period, site, lane and primary attribute: what comes straight from the mines. */
  inflow: Float64Array;
  /** Closing stocks, indexed like `inflow`. The second half holds the trial's. */
  stock: Float64Array;
  /** By period, circuit and lane: discounted cash less penalties. The second half holds the trial's. */
  value: Float64Array;
  /** By period, circuit and word: a bit for each lane that the trial has touched. */
  touched: Int32Array;
  /** By circuit: the last period that the trial has touched, or -1. */
  lastTouched: Int32Array;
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
  /** The length of one site's stretch of `inflow` in one period. */
  readonly siteStride: number;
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
    const { periods, sites } = this.complex;
    const cells = periods.length * sites.length * this.siteStride;
    return {
      inflow: new Float64Array(cells),
      stock: new Float64Array(2 * cells),
      value: new Float64Array(2 * periods.length * this.circuits.length * this.lanes),
      touched: new Int32Array(periods.length * this.circuits.length * this.words),
      lastTouched: new Int32Array(this.circuits.length).fill(-1),
      settings: new Float64Array(periods.length * this.column.end),
      prices: Float64Array.from(
        periods.flatMap((_, period) => this.problem.scenarios.flatMap(({ prices }) => prices[period])),
      ),
    };
  }
}
