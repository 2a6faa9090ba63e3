/** What a mine may do, and what it will know: the schedules and futures that its tree is fitted to. */

import { drawFutures, type Future, hasPriceProcess } from "../../case/prices";
import type { Utility } from "../../case/risk";
import { mean } from "../../core/math/lists";
import type { Decisions } from "../../core/model/decisions";
import type { Job } from "../../engine/search/job";
import { type DrillNews, Holes } from "../drilling/news";
import type { Route, Stages } from "./backward";
import { MineValues } from "./mine-stages";
import { type News, priceNews, rockNews } from "./news";
import { isLattice } from "./regression";
import { routeAlong, stepIn } from "./routes";
import { type Step, Steps, stepsUpTo } from "./steps";

/** How the futures count under `risk`. The backward step scales its rewards by `weights`, and pruning compares utilities. */
export interface Emphasis {
  weights: number[];
  utility: Utility;
}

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

/** What the rules may read, besides the price. */
export interface Knowledge {
  /** Whether they may read the rock that has been mined. */
  rock: boolean;
  /** Campaigns, by position, and the first period that begins with their results known. */
  drilled: { campaign: number; from: number }[];
}

export const undrilled = (rock: boolean): Knowledge => ({ rock, drilled: [] });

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
  /** By campaign: its holes, and likewise what they foretell after each step. None with too few orebodies to fork. */
  readonly holes: Holes[];
  readonly drilled: Map<Step, DrillNews[]>[];
  /** Absent for the mean. Set it with `emphasise`. */
  emphasis?: Emphasis;
  private readonly signals = new Map<string, Float64Array[]>();
  private readonly utilities = new Map<Float64Array, Float64Array>();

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
    const mayFork = job.training.length >= 2 * job.settings.branching.minScenarios;
    this.holes = ((mayFork && job.problem.complex.campaigns) || []).map(
      (campaign) => new Holes(job, campaign),
    );
    this.drilled = this.holes.map(() => new Map());
    this.readHoles(staticPlan, [this.steps.all[0], ...this.base], true);
  }

  /** By future: what a route counts for in the objective. Without `risk`, that is what it earns. */
  readonly valuesOf = (route: Route): Float64Array => {
    const earned = this.values.valuesOf(route);
    if (!this.emphasis) return earned;
    const utilities = this.utilities.get(earned) ?? earned.map(this.emphasis.utility);
    this.utilities.set(earned, utilities);
    return utilities;
  };

  /** From now on, trees are fitted with this emphasis on the worst futures. */
  emphasise(emphasis?: Emphasis): void {
    this.emphasis = emphasis;
    this.utilities.clear();
  }

  /** The same stages, with each future's rewards scaled by its weight. */
  weighted(stages: Stages): Stages {
    const { weights } = this.emphasis ?? {};
    if (!weights) return stages;
    return {
      ...stages,
      reward: (...move) => stages.reward(...move).map((reward, future) => reward * weights[future]),
    };
  }

  get hasNews(): boolean {
    return this.prices.some(Boolean) || this.rock.size > 0 || this.holes.some(({ isTelling }) => isTelling);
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
    this.readHoles(decisions, steps.slice(from.period + 1), false);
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
  newsAt(period: number, state: number, { rock, drilled }: Knowledge): News[] {
    const step = stepIn(this.steps.all, state);
    return [
      this.prices[period] ?? [],
      (rock && this.rock.get(step)) || [],
      ...drilled.map(({ campaign, from }) => (period >= from && this.drilled[campaign].get(step)) || []),
    ].flat();
  }

  signalsAt(period: number, state: number, knowledge: Knowledge): Float64Array[] {
    const news = this.newsAt(period, state, knowledge);
    const known = knowledge.drilled.filter(({ from }) => period >= from).map(({ campaign }) => campaign);
    const isPriceAlone = news.every((one) => one === this.prices[period]);
    const key = isPriceAlone ? `${period}` : `${period} ${state} ${knowledge.rock} ${known}`;
    const signals = this.signals.get(key) ?? news.map(({ values }) => values);
    this.signals.set(key, signals);
    return signals;
  }

  /** The last step of a route's first `periods`. */
  stepAfter(route: Route, periods: number): Step {
    return stepIn(this.steps.all, route[periods - 1] ?? 0);
  }

  private byFuture<Own extends News>(news: Own): Own {
    return { ...news, values: Float64Array.from(this.orebodies, (orebody) => news.values[orebody]) };
  }

  private listenToRock(steps: Step[]): void {
    for (const [step, news] of rockNews(this.job, steps)) this.rock.set(step, this.byFuture(news));
  }

  /** A campaign is tested once, on the static plan. More tests would be more chances to pass by luck. */
  private readHoles(decisions: Decisions, steps: Step[], isFirst: boolean): void {
    for (const [campaign, holes] of this.holes.entries())
      for (const [step, news] of isFirst || holes.isTelling ? holes.newsAfter(decisions, steps) : [])
        this.drilled[campaign].set(
          step,
          news.map((one) => this.byFuture(one)),
        );
  }
}
