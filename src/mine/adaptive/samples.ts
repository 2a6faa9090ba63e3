/** The scenarios that rules learn from. None is held out. */

import { hasPriceProcess, pricePath } from "../../case/prices";
import { type Utility, utilityAround } from "../../case/risk";
import { mean } from "../../core/math/lists";
import type { Decisions } from "../../core/model/decisions";
import { overAllBlocks } from "../../engine/problem/problem";
import type { Job } from "../../engine/search/job";
import { type Haulage, haulageOf, type Ledger, ledgerOf } from "../ledger";
import { widthPenalty } from "../width-penalty";

/** A training orebody under one path of prices. */
export interface Sample {
  /** Its position among the training realizations. */
  orebody: number;
  prices: number[][];
  /** False for the realization itself, and true for another draw of its prices. */
  isDrawn: boolean;
  /** What its total counts for. It is the same for all samples. */
  utility: Utility;
}

/** What became of a sample under one schedule. */
export interface Valued {
  ledger: Ledger;
  /** With `risk`, the utility of its total. */
  objective: number;
}

/** Valuing is cheap beside annealing, so where more price paths can be drawn, rules learn from about this many. */
const ENOUGH_SAMPLES = 200;

/** With `risk`, their tail is taken to begin where it does under the static plan. */
export function samplesOf(job: Job, staticPlan: Decisions): Sample[] {
  const { source, training, risk } = job;
  const { spec, complex } = source;
  const draws = hasPriceProcess(spec) ? Math.ceil(ENOUGH_SAMPLES / training.length) : 1;
  const samples = training.flatMap((orebody) =>
    Array.from({ length: draws }, (_, draw) => ({
      orebody,
      prices: pricePath(spec, complex.periods, source.training[orebody] - 1, draw),
      isDrawn: draw > 0,
      utility: (total: number): number => total,
    })),
  );
  if (!risk) return samples;
  const utility = utilityAround(risk, objectivesOf(valueSamples(job, staticPlan, samples, 0)));
  return samples.map((sample) => ({ ...sample, utility }));
}

export const orebodiesOf = (samples: Sample[]): number[] => [
  ...new Set(samples.map(({ orebody }) => orebody)),
];

/** The positions of the samples, orebody by orebody. */
export const groupsOf = (samples: Sample[]): number[][] =>
  orebodiesOf(samples).map((orebody) =>
    [...samples.keys()].filter((sample) => samples[sample].orebody === orebody),
  );

export const meanPathOf = (samples: Sample[]): number[][] =>
  samples[0].prices.map((row, period) =>
    row.map((_, price) => mean(samples.map(({ prices }) => prices[period][price]))),
  );

/** Keeps each sample's accounts under a path of the tree whose last fork is in period `lastFork`. */
export function valueSamples(
  { source, problem }: Job,
  path: Decisions,
  samples: Sample[],
  lastFork: number,
): Valued[] {
  const decisions = overAllBlocks(source, problem, path);
  const width = widthPenalty(source, decisions.period);
  const terms = { admission: problem.admission, leastLife: lastFork };
  const haulages = new Map(
    orebodiesOf(samples).map((orebody) => [
      orebody,
      haulageOf(source, decisions, source.scenario(source.training[orebody]), undefined, terms),
    ]),
  );
  return samples.map(({ orebody, prices, utility }) => {
    const ledger = ledgerOf(source.complex, decisions, haulages.get(orebody) as Haulage, prices);
    return { ledger, objective: utility(ledger.npv - ledger.penalty - width) };
  });
}

export const objectivesOf = (valued: Valued[]): number[] => valued.map(({ objective }) => objective);
