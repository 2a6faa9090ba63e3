/** Fits a tree of routes to a mine's prospects, with only some of its options if need be. */

import { hasPriceProcess } from "../../case/prices";
import { addTo, mean } from "../../core/math/lists";
import { Random } from "../../core/math/random";
import { leavesOf } from "../../core/model/tree";
import { shuffled } from "../adaptive/evidence";
import { foretellsGain } from "../drilling/evidence";
import { goBackward, type Route, type Stages } from "./backward";
import type { Freedoms } from "./mine-stages";
import { type Knowledge, type Prospects, undrilled } from "./prospects";
import { earnedIn, type Reduction, type RouteTree, reducePolicy } from "./reduce";
import { routeAlong } from "./routes";
import { type Step, stepsUpTo } from "./steps";

/** A manager can take in a dozen branches. */
const MOST_LEAVES = 12;
/** Among thousands of drawn paths some threshold always seems to gain a little, so a gain must be this sure. */
const STANDARD_ERRORS = 2;
/** Unless it rests on a few orebodies or paths, a branch has at least this share of the futures. */
const LEAST_SHARE = 0.01;
/** Fewer where prices are drawn, since each fold then has thousands of futures. */
const FOLDS = { given: 10, drawn: 3 };
/** How often a tree is fitted again because a branch would leave a pit that cannot be dug. */
const MOST_RETRIES = 8;

export interface FittedTree {
  tree: RouteTree;
  stages: Stages;
  knowledge: Knowledge;
  /** What the best policy earns above the tree, by the backward step's own figures. */
  reductionCost: number;
}

/** The best tree for some knowledge, which may have no fork. Its money is the mean over the futures. */
export interface Attempt extends FittedTree {
  earned: number;
  /** What it earns in cross-validation, unless it reads only prices that are too many to be fitted by luck. */
  confirmed(): number;
}

export class TreeFitter {
  /** Whether the pit after a step can be dug, for the steps at which some tree has closed. */
  private readonly ends = new Map<Step, boolean>();
  /** By orebody: its place in a random order, which decides its fold. */
  private readonly folds: number[];

  /** `canBeDug` judges the pit that a route leaves. It is slow, so it is asked only of the leaves of a tree. */
  constructor(
    private readonly prospects: Prospects,
    private readonly leastGain: number,
    private readonly canBeDug: (route: Route) => boolean,
  ) {
    const { settings, training } = prospects.job;
    this.folds = shuffled(training, new Random(settings.seed).derive("reacting/folds"));
  }

  /** The best route that does not react. */
  single(): Route | undefined {
    const { all, valuesOf } = this.prospects;
    const routes = this.routesOf();
    const means = new Map(routes.map((route) => [route, mean(all.map((future) => valuesOf(route)[future]))]));
    return routes
      .sort((a, b) => (means.get(b) ?? 0) - (means.get(a) ?? 0))
      .find((route) => this.isSound(route));
  }

  /**
   * Null if no fork pays. Rules on the rock, or on a few sampled paths of prices, must pay in cross-validation too. With
   * drawn prices that is slow, so only the final tree may read the rock.
   */
  fit(freedoms: Omit<Freedoms, "mayEnd">, isFinal: boolean): FittedTree | null {
    const { job, all, rock, valuesOf } = this.prospects;
    const isDrawn = hasPriceProcess(job.source.spec);
    const single = this.single();
    let best: FittedTree | null = null;
    let toBeat = single ? mean(all.map((future) => valuesOf(single)[future])) : Number.NEGATIVE_INFINITY;
    for (const readsRock of rock.size > 0 && (isFinal || !isDrawn) ? [false, true] : [false]) {
      const attempt = this.attempt(freedoms, undrilled(readsRock));
      if (attempt?.tree.fork && attempt.earned > toBeat + this.leastGain && attempt.confirmed() > toBeat)
        [best, toBeat] = [attempt, attempt.confirmed()];
    }
    return best;
  }

  /** Null if no route can be dug. */
  attempt(freedoms: Omit<Freedoms, "mayEnd">, knowledge: Knowledge): Attempt | null {
    const { all, hasFewPaths } = this.prospects;
    const fitted = this.fitSound(freedoms, knowledge);
    if (!fitted) return null;
    const reduction = this.reductionOf(freedoms, knowledge);
    const earned = mean([...earnedIn(reduction, fitted.tree, all)]);
    const mayBeLuck = hasFewPaths || knowledge.rock || knowledge.drilled.length > 0;
    let confirmed = mayBeLuck && fitted.tree.fork ? undefined : earned;
    return {
      ...fitted,
      earned,
      confirmed: () => {
        confirmed ??= this.crossValidated(reduction);
        return confirmed;
      },
    };
  }

  stagesOf(freedoms: Omit<Freedoms, "mayEnd">, knowledge: Knowledge, values = this.prospects.values): Stages {
    const mayEnd = (step: Step): boolean => this.ends.get(step) !== false;
    return values.stages({ ...freedoms, mayEnd }, (period, state) =>
      this.prospects.signalsAt(period, state, knowledge),
    );
  }

  private isRock(signal: Float64Array): boolean {
    return !this.prospects.prices.some((news) => news?.values === signal);
  }

  private isSound(route: Route): boolean {
    const last = this.prospects.stepAfter(route, route.length - 1);
    if (!this.ends.has(last)) this.ends.set(last, this.canBeDug(routeAlong(stepsUpTo(last))));
    return this.ends.get(last) === true;
  }

  /** Every way to work without a pause, and then close. */
  routesOf(): Route[] {
    const { job, steps } = this.prospects;
    const never = job.problem.complex.periods.length;
    return steps.all
      .slice(1)
      .filter((step) => step.due === never && this.ends.get(step) !== false)
      .map((step) => routeAlong(stepsUpTo(step)));
  }

  private reductionOf(freedoms: Omit<Freedoms, "mayEnd">, knowledge: Knowledge): Reduction {
    const { job, all, valuesOf, hasFewPaths, holes, orebodies } = this.prospects;
    const perOrebody = all.length / job.training.length;
    return {
      stages: this.prospects.weighted(this.stagesOf(freedoms, knowledge)),
      valuesOf,
      routes: this.routesOf(),
      fewest: (signal) =>
        Math.ceil(
          this.isRock(signal) || hasFewPaths
            ? job.settings.branching.minScenarios * perOrebody
            : LEAST_SHARE * all.length,
        ),
      leastGain: this.leastGain,
      standardErrors: hasPriceProcess(job.source.spec) ? STANDARD_ERRORS : 0,
      mostLeaves: MOST_LEAVES,
      ...(holes.length > 0 && {
        foretells: (signal, futures, gains) =>
          !this.isRock(signal) || foretellsGain(signal, futures, gains, orebodies),
      }),
    };
  }

  private fitSound(freedoms: Omit<Freedoms, "mayEnd">, knowledge: Knowledge): FittedTree | null {
    const { all } = this.prospects;
    for (let retry = 0; retry < MOST_RETRIES; retry++) {
      const reduction = this.reductionOf(freedoms, knowledge);
      const { stages } = reduction;
      const policy = goBackward(stages, all);
      if (!policy.earned) return null;
      const tree = reducePolicy(reduction, policy, all);
      if (
        leavesOf(tree)
          .map(({ route }) => this.isSound(route))
          .includes(false)
      )
        continue;
      const rewardsOf = (route: Route): Float64Array =>
        route.reduce(
          (total, next, period) => addTo(total, stages.reward(period, route[period - 1] ?? 0, next)),
          new Float64Array(all.length) as Float64Array,
        );
      const kept = earnedIn({ stages, valuesOf: rewardsOf }, tree, all);
      return {
        tree,
        stages,
        knowledge,
        reductionCost: Math.max(0, mean([...policy.earned]) - mean([...kept])),
      };
    }
    return null;
  }

  /** The mean that the futures earn under trees that were fitted without their orebodies. */
  private crossValidated(reduction: Reduction): number {
    const { job, all, orebodies } = this.prospects;
    const folds = FOLDS[hasPriceProcess(job.source.spec) ? "drawn" : "given"];
    const earned = new Float64Array(all.length);
    for (let fold = 0; fold < folds; fold++) {
      const [unseen, seen] = [true, false].map((isLeftOut) =>
        all.filter((future) => (this.folds[orebodies[future]] % folds === fold) === isLeftOut),
      );
      if (unseen.length > 0)
        addTo(
          earned,
          earnedIn(reduction, reducePolicy(reduction, goBackward(reduction.stages, seen), seen), unseen),
        );
    }
    return mean([...earned]);
  }
}
