/** What the rules may read: one equivalent price, and what the rock mined so far says of the rest. */

import type { Future } from "../../case/prices";
import { hasPriceProcess } from "../../case/prices";
import { observe } from "../../core/branching/rule";
import { mean, sum } from "../../core/math/lists";
import { Random } from "../../core/math/random";
import { TONNES } from "../../core/model/complex";
import type { Decisions } from "../../core/model/decisions";
import type { Quantity } from "../../core/plan/plan";
import { blockWorth, referenceMargins, worthPerUnit } from "../../engine/problem/block-worth";
import { overAllBlocks } from "../../engine/problem/problem";
import type { Job } from "../../engine/search/job";
import { findSignals } from "../adaptive/evidence";
import { readingsOf } from "../adaptive/readings";
import type { Richness } from "../adaptive/schedules";
import { keepLedger } from "../ledger";
import { priceIn } from "./quantity";
import type { Step } from "./steps";

/** A quantity, and its value in each future or each orebody. */
export interface News {
  quantity: Quantity;
  values: Float64Array;
}

/** Digits of a weight in an equivalent price: few, so that it can be printed as it is used. */
const DIGITS = 3;

/** The price that moves the steps' cash most, plus each other uncertain one at the rate at which it moves that cash. */
function equivalentPrice(
  { problem: { complex } }: Job,
  steps: Step[],
  futures: Future[],
): Omit<Quantity, "through"> | null {
  const effects = complex.priceNames.map((name, price) => {
    const slope = sum(steps.map(({ cash }) => mean(cash.map((line) => line[1 + price]))));
    const spread = sum(
      complex.periods.map((_, period) => {
        const values = futures.map(({ prices }) => prices[period][price]);
        return Math.max(...values) - Math.min(...values);
      }),
    );
    return { name, slope, spread };
  });
  const [main, ...others] = effects
    .filter(({ spread }) => spread > 0)
    .sort((a, b) => Math.abs(b.slope) * b.spread - Math.abs(a.slope) * a.spread);
  if (!main) return null;
  const weights = others
    .map(({ name, slope }) => [name, Number((slope / main.slope).toPrecision(DIGITS))] as const)
    .filter(([, weight]) => weight);
  return {
    kind: "latest",
    location: complex.sites[0].name,
    attribute: main.name,
    ...(weights.length > 0 && { plus: Object.fromEntries(weights) }),
  };
}

/**
 * By period: the last known price, where that differs between the futures. There is none at all if paths that the case
 * gives say no more of their later prices than chance would.
 */
export function priceNews(job: Job, steps: Step[], futures: Future[]): (News | undefined)[] {
  const { complex } = job.problem;
  const price = equivalentPrice(job, steps, futures);
  if (!price) return [];
  const all = complex.periods.map((_, period) => {
    const quantity = { ...price, through: period + 1 };
    return {
      quantity,
      values: Float64Array.from(futures, ({ prices }) => priceIn(complex, prices, quantity)),
    };
  });
  const isTelling = (): boolean => {
    const dates = all.slice(1).map((next, period) => ({
      period,
      gains: [...next.values],
      readings: [{ values: [...all[period].values], isPrice: true }],
    }));
    const random = new Random(job.settings.seed).derive("reacting/prices");
    return (
      findSignals(
        dates,
        futures.map((_, future) => [future]),
        random,
      ).flat().length > 0
    );
  };
  if (!hasPriceProcess(job.source.spec) && !isTelling()) return [];
  return [undefined, ...all.slice(0, -1).map((news) => (new Set(news.values).size > 1 ? news : undefined))];
}

/** By orebody and block: its worth at the mean prices. */
export function worthsOf({ problem, training }: Job): Float64Array[] {
  const perUnit = worthPerUnit(referenceMargins(problem, problem.reference), 0);
  return training.map((orebody) => blockWorth(problem, problem.scenarios[orebody], perUnit));
}

/**
 * For each step after which what was mined foretells the worth of the ground that is left, the reading that does so
 * best. Its values are by orebody.
 */
export function rockNews(job: Job, steps: Step[]): Map<Step, News> {
  const { source, problem, settings, training } = job;
  const { complex } = source;
  if (training.length < 2 * settings.branching.minScenarios) return new Map();
  const [worths, groups] = [worthsOf(job), training.map((orebody) => [orebody])];
  const ledgersOf = (decisions: Decisions) => {
    const whole = overAllBlocks(source, problem, decisions);
    return source.training.map((realization) =>
      keepLedger(source, whole, source.scenario(realization), undefined, problem),
    );
  };
  const ledgers = new Map(
    [...new Set(steps.map(({ decisions }) => decisions))].map((decisions) => [
      decisions,
      ledgersOf(decisions),
    ]),
  );
  const isOfRock = ({ location, attribute }: Quantity): boolean =>
    complex.primaries.includes(attribute) && source.mines.some(({ name }) => name === location);
  const dates = steps.flatMap((step) => {
    const { decisions, period } = step;
    const readings = readingsOf(complex, ledgers.get(decisions) ?? [], groups, period + 1).filter(
      ({ quantity }) => isOfRock(quantity),
    );
    // Within the schedule's own pit, and beyond it.
    return [true, false].map((isInPit) => {
      const left = [...decisions.period.keys()].filter(
        (block) =>
          decisions.period[block] > period && decisions.period[block] < complex.periods.length === isInPit,
      );
      return {
        step,
        period,
        readings,
        gains: worths.map((worth) => left.reduce((total, block) => total + worth[block], 0)),
      };
    });
  });
  const found = findSignals(dates, groups, new Random(settings.seed).derive("reacting/rock"));
  const news = new Map<Step, News>();
  for (const [date, { step, readings }] of dates.entries()) {
    const { quantity } = readings[found[date][0]?.reading] ?? {};
    if (!quantity || news.has(step)) continue;
    const values = Float64Array.from(ledgers.get(step.decisions) ?? [], (ledger) =>
      observe(complex, ledger, quantity),
    );
    news.set(step, { quantity, values });
  }
  return news;
}

/**
 * What some orebodies hold in the blocks of each group that are left after a step, as a share of the mean.
 */
export function richnessOf(
  { problem, training }: Job,
  { decisions, period }: Step,
  orebodies: number[],
  groupOf: Uint16Array,
): Richness {
  const { complex, scenarios } = problem;
  const groups = 1 + groupOf.reduce((most: number, group: number) => Math.max(most, group), 0);
  const factors = complex.primaries.map((_, primary) => {
    const totals = training.map((orebody) => {
      const own = new Float64Array(groups);
      for (const [block, amount] of scenarios[orebody].amounts[primary].entries())
        if (decisions.period[block] > period) own[groupOf[block]] += amount;
      return own;
    });
    return Array.from({ length: groups }, (_, group) => {
      const share =
        mean(orebodies.map((orebody) => totals[orebody][group])) / mean(totals.map((own) => own[group]));
      return primary !== TONNES && share > 0 && Number.isFinite(share) ? share : 1;
    });
  });
  return { groupOf, factors };
}
