/** What a mine may do, and what it will know: the schedules and futures that its tree is fitted to. */

import { drawFutures, type Future, hasPriceProcess } from "../../case/prices";
import { mean } from "../../core/math/lists";
import type { Decisions } from "../../core/model/decisions";
import type { Job } from "../../engine/search/job";
import type { Route } from "./backward";
import { MineValues } from "./mine-stages";
import { type News, priceNews, rockNews } from "./news";
import { isLattice } from "./regression";
import { routeAlong, stepIn } from "./routes";
import { type Step, Steps, stepsUpTo } from "./steps";

/** Where prices follow a process: the futures that rules are fitted to, and those in which the slower ledger tests them. */
const FUTURES = {
  fitting: { quick: 2400, standard: 4000, thorough: 10_000 },
  testing: { quick: 600, standard: 1500, thorough: 5000 },
};

/** The realizations under their own prices, or where a price follows a process, under fresh paths. */
export function futuresOf(
  { source }: Pick<Job, "source">,
  realizations: number[],
  purpose: string,
  count: number,
): Future[] {
  return hasPriceProcess(source.spec)
    ? drawFutures(source.spec, source.complex.periods, realizations, purpose, count)
    : realizations.map((realization) => ({ realization, prices: source.scenario(realization).prices }));
}

export const trainingFutures = (job: Job, purpose: keyof typeof FUTURES): Future[] =>
  futuresOf(
    job,
    job.source.training,
    `${purpose}/${job.settings.seed}`,
    FUTURES[purpose][job.settings.effort],
  );

export class Prospects {
  readonly futures: Future[];
  /** The positions of all the futures, and of each one's orebody among the training realizations. */
  readonly all: number[];
  readonly orebodies: number[];
  readonly steps: Steps;
  /** The steps of the static plan. */
  readonly base: Step[];
  readonly values: MineValues;
  /** By period. */
  readonly prices: (News | undefined)[];
  /** By the step after which it is known. Its values are by future. */
  readonly rock = new Map<Step, News>();
  private readonly signals = new Map<string, Float64Array[]>();

  constructor(
    readonly job: Job,
    staticPlan: Decisions,
  ) {
    this.futures = trainingFutures(job, "fitting");
    this.all = [...this.futures.keys()];
    this.orebodies = this.futures.map(({ realization }) => job.source.training.indexOf(realization));
    this.steps = new Steps(job, this.meanPrices(this.all), staticPlan);
    this.base = this.steps.add(staticPlan, this.steps.all[0]);
    this.values = new MineValues(job.problem.complex, this.steps.all, this.futures, this.orebodies);
    this.prices = priceNews(job, this.base, this.futures);
    this.listenToRock(this.base);
  }

  get hasNews(): boolean {
    return this.prices.some(Boolean) || this.rock.size > 0;
  }

  /**
   * Whether the prices are a small sample, which a rule could fit by luck. Paths that share a few values in each period
   * are not: they are a tree of scenarios that the case spells out.
   */
  get hasFewPaths(): boolean {
    return (
      !hasPriceProcess(this.job.source.spec) &&
      this.prices.some((news) => news && !isLattice([...news.values]))
    );
  }

  /** How far the futures' objectives lie from their mean, on average, under the last schedule that was added. */
  get spread(): number {
    const earned = [
      ...this.values.valuesOf(routeAlong(stepsUpTo(this.steps.all[this.steps.all.length - 1]))),
    ];
    const centre = mean(earned);
    return mean(earned.map((value) => Math.abs(value - centre)));
  }

  /** Adds a schedule that begins as that of `from` does, and returns its steps. */
  add(decisions: Decisions, from: Step): Step[] {
    const steps = this.steps.add(decisions, from);
    // Beside drawn prices the rock is seldom the greater news, so it is read only along the first schedules.
    const isRead = this.rock.size > 0 && (!hasPriceProcess(this.job.source.spec) || from.period < 0);
    if (isRead) this.listenToRock(steps.slice(from.period + 1));
    return steps;
  }

  meanPrices(futures: number[]): number[][] {
    return this.futures[0].prices.map((_, period) => this.meanPricesIn(period, futures));
  }

  meanPricesIn(period: number, futures: number[]): number[] {
    return this.futures[0].prices[period].map((_, price) =>
      mean(futures.map((future) => this.futures[future].prices[period][price])),
    );
  }

  /** What is known in a state when a period begins. */
  newsAt(period: number, state: number, readsRock: boolean): News[] {
    return [
      this.prices[period] ?? [],
      (readsRock && this.rock.get(stepIn(this.steps.all, state))) || [],
    ].flat();
  }

  signalsAt(period: number, state: number, readsRock: boolean): Float64Array[] {
    const key = `${period} ${readsRock && this.rock.has(stepIn(this.steps.all, state)) && state}`;
    const signals =
      this.signals.get(key) ?? this.newsAt(period, state, readsRock).map(({ values }) => values);
    this.signals.set(key, signals);
    return signals;
  }

  /** The last step of a route's first `periods`. */
  stepAfter(route: Route, periods: number): Step {
    return stepIn(this.steps.all, route[periods - 1] ?? 0);
  }

  private listenToRock(steps: Step[]): void {
    for (const [step, { quantity, values }] of rockNews(this.job, steps))
      this.rock.set(step, {
        quantity,
        values: Float64Array.from(this.orebodies, (orebody) => values[orebody]),
      });
  }
}
