/** Chooses the prospects for which other schedules are made, and adds those schedules. */

import { resultsKnownIn } from "../../case/drilling";
import { hasPriceProcess } from "../../case/prices";
import { mean, sum } from "../../core/math/lists";
import type { Decisions } from "../../core/model/decisions";
import { leavesOf, nodesOf } from "../../core/model/tree";
import { portionOf, type Stage } from "../../core/tasks";
import type { FullProblem } from "../../engine/problem/problem";
import { alternativeTo } from "./alternatives";
import type { FittedTree } from "./fit-tree";
import { richnessOf } from "./news";
import type { PitChange } from "./options";
import type { Prospects } from "./prospects";
import { futuresAt } from "./reduce";
import { isSuspended, routeAlong } from "./routes";
import { type Step, stepsUpTo } from "./steps";

/** A schedule to make: like that of `like` up to the step `from`, and then for some futures. */
interface Request {
  like: Step;
  from: Step;
  futures: number[];
  tries: PitChange[];
  /** What the futures were picked by, if not by their prices. */
  by?: "rock" | "holes";
  /** Default: the futures' mean. */
  prices?: number[][];
}

/** By effort: the periods in which the first schedule may be left, and the branches that are scheduled again. */
const BREADTH = {
  quick: { periods: 2, branches: 2 },
  standard: { periods: 3, branches: 3 },
  thorough: { periods: 6, branches: 8 },
};
/** Better and worse prospects are those of this share of the futures, at either end. */
const TAIL = 0.25;
/** The largest pit is made for this share. */
const FAR_TAIL = 0.01;

/**
 * The groups of blocks that news makes richer or poorer together. Mined rock speaks for its whole mine. Holes speak for
 * the ground near them, so each period's ground is a group, and beyond the pit each shell.
 */
function groupsOf(
  { complex, mineOf, shell }: FullProblem,
  { period }: Decisions,
  by: Request["by"],
): Uint16Array {
  const placeOf = (block: number): number =>
    period[block] + (period[block] === complex.periods.length ? shell[block] : 0);
  return Uint16Array.from(
    mineOf,
    (mine, block) => mine + (by === "holes" ? complex.mineCount * placeOf(block) : 0),
  );
}

async function addSchedules(prospects: Prospects, requests: Request[], stage: Stage): Promise<void> {
  const { job, orebodies } = prospects;
  const schedules = await Promise.all(
    requests.map(({ like, from, futures, tries, by, prices = prospects.meanPrices(futures) }) => {
      const picked = futures.map((future) => orebodies[future]);
      const richness = by && richnessOf(job, from, picked, groupsOf(job.problem, like.decisions, by));
      const expected = { prices, richness, tries, reachesFar: by === "holes" };
      return alternativeTo(
        job,
        like.decisions,
        from.period + 1,
        expected,
        portionOf(stage, 1 / requests.length),
      );
    }),
  );
  if (requests.length === 0) job.skip(stage);
  for (const [index, decisions] of job.interrupted ? [] : schedules.entries())
    if (decisions !== requests[index].like.decisions) prospects.add(decisions, requests[index].from);
}

/** The futures with the highest values, and those with the lowest. Futures that tie stay together. */
function tailsOf(values: ArrayLike<number>, futures: number[], share = TAIL): number[][] {
  const sorted = futures.map((future) => values[future]).sort((a, b) => a - b);
  const rank = Math.ceil(share * sorted.length) - 1;
  const [low, high] = [sorted[rank], sorted[sorted.length - 1 - rank]];
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  return [
    futures.filter((future) => values[future] >= high && values[future] > least),
    futures.filter((future) => values[future] <= low && values[future] < most),
  ];
}

/**
 * Schedules from the very start. One is for the mean of all the paths, of which the static plan saw only a few. One is
 * for high prices, since a mine that can close has less to fear from low ones.
 */
export function addFirstSchedules(prospects: Prospects, stage: Stage): Promise<void> {
  const { job, all, prices, steps } = prospects;
  const [start] = steps.all;
  const discounted = all.map((future) =>
    sum(
      prices.map((news, period) =>
        news ? news.values[future] * job.problem.complex.periods[period].discount : 0,
      ),
    ),
  );
  const typical = discounted.toSorted((a, b) => a - b)[(all.length - 1) >> 1];
  const higher = all.filter((future) => discounted[future] > typical);
  const requests: Request[] = [
    ...(hasPriceProcess(job.source.spec)
      ? [{ futures: all, tries: ["larger pit", "smaller pit"] as PitChange[] }]
      : []),
    ...(higher.length > 0 ? [{ futures: higher, tries: ["larger pit"] as PitChange[] }] : []),
  ].map((request) => ({ ...request, like: start, from: start }));
  return addSchedules(prospects, requests, stage);
}

/** The first of some items, and others spread evenly over the rest. */
const spread = <Item>(items: Item[], count: number): Item[] =>
  [
    ...new Set(
      Array.from({ length: count }, (_, index) => items[Math.floor((index * items.length) / count)]),
    ),
  ].filter(Boolean);

/**
 * Schedules that go on from the end of another, as far as the very best prospects would take them. The mine may wait
 * there for such a price, so it is taken to hold in every period.
 */
function extensionsOf(prospects: Prospects, last: Step): Request[] {
  const { job, all, prices, rock } = prospects;
  const { periods } = job.problem.complex;
  const latest = [
    prices.findLast(Boolean),
    rock.get(stepsUpTo(last).findLast((step) => rock.has(step)) ?? last),
  ];
  return latest.flatMap((news, isByRock): Request[] => {
    if (!news || last.period + 1 === periods.length) return [];
    const [high, low] = tailsOf(news.values, all, FAR_TAIL);
    const futures =
      last.before && worthOf(prospects, last, low) > worthOf(prospects, last, high) ? low : high;
    const lasting = isByRock
      ? prospects.meanPrices(all)
      : periods.map(() => prospects.meanPricesIn(news.quantity.through - 1, futures));
    return [
      {
        like: last,
        from: last,
        futures,
        tries: ["larger pit"],
        by: isByRock ? "rock" : undefined,
        prices: lasting,
      },
    ];
  });
}

/** Schedules that leave the one that ends with `last`, or go on from its end, on the good and bad results of each campaign. */
function onDrilling({ job, all, holes, drilled }: Prospects, last: Step): Request[] {
  const { complex } = job.problem;
  const steps = stepsUpTo(last).filter(({ period }) => period + 1 < complex.periods.length);
  return holes.flatMap(({ campaign }, index) => {
    const known = steps.filter(
      (step) => step.period + 1 >= resultsKnownIn(complex, campaign, 0) && drilled[index].get(step)?.length,
    );
    const left = spread(known, BREADTH[job.settings.effort].periods);
    return [...new Set([...left, ...known.filter((step) => step === last)])].flatMap((from) =>
      (drilled[index].get(from) ?? []).flatMap(({ values, isBeyond, isGood }): Request[] => {
        const tails = tailsOf(values, all, from === last ? FAR_TAIL : TAIL);
        const [good, bad] = isGood ? tails : tails.toReversed();
        const request = { like: last, from, by: "holes" as const };
        return [
          { ...request, futures: good, tries: ["larger pit"] },
          { ...request, futures: isBeyond ? [] : bad, tries: ["smaller pit"] },
        ];
      }),
    );
  });
}

/** Schedules that leave the one that ends with `last`, on good news and on bad, in a few of the periods that have any. */
export function addDepartures(prospects: Prospects, last: Step, stage: Stage): Promise<void> {
  const { job, all, prices, rock } = prospects;
  const steps = stepsUpTo(last).filter(({ period }) => period + 1 < job.problem.complex.periods.length);
  const requests = [false, true].flatMap((isByRock) => {
    // Beside an uncertain price, the rock is seldom the greater news.
    const newsAfter = (step: Step) => (isByRock ? rock.get(step) : prices[step.period + 1]);
    return spread(
      steps.filter(newsAfter),
      isByRock && prices.some(Boolean) ? 1 : BREADTH[job.settings.effort].periods,
    ).flatMap((from) =>
      tailsOf(newsAfter(from)?.values ?? [], all).map((futures): Request => {
        const isBetter = worthOf(prospects, last, futures) > worthOf(prospects, last, all);
        return {
          like: last,
          from,
          futures,
          tries: [isBetter ? "larger pit" : "smaller pit"],
          by: isByRock ? "rock" : undefined,
        };
      }),
    );
  });
  return addSchedules(
    prospects,
    [
      ...requests,
      ...onDrilling(prospects, last),
      ...[...new Set([last, prospects.base.at(-1) ?? last])].flatMap((end) => extensionsOf(prospects, end)),
    ].filter(({ futures }) => futures.length > 0),
    stage,
  );
}

/** Schedules the likeliest branches of a tree again, each for the very futures that take it. */
export function addBranches(
  prospects: Prospects,
  { tree, stages, knowledge }: FittedTree,
  stage: Stage,
): Promise<void> {
  const { job, all } = prospects;
  const by: Request["by"] = knowledge.drilled.length > 0 ? "holes" : knowledge.rock ? "rock" : undefined;
  const reaching = futuresAt(stages, tree, all);
  const requests = leavesOf(tree).flatMap((leaf) => {
    const { route } = leaf;
    const first = nodesOf(tree).find(({ children }) => children.includes(leaf))?.fork?.period ?? 0;
    if (route.length - 1 <= first || route.some(isSuspended)) return [];
    const futures = reaching.get(leaf) ?? [];
    const [like, from] = [route.length - 1, first].map((periods) => prospects.stepAfter(route, periods));
    const weight = futures.length * (route.length - first) * job.problem.complex.periods[first].discount;
    return {
      like,
      from,
      futures,
      tries: ["larger pit", "smaller pit"] as PitChange[],
      by,
      weight,
    };
  });
  return addSchedules(
    prospects,
    requests.sort((a, b) => b.weight - a.weight).slice(0, BREADTH[job.settings.effort].branches),
    stage,
  );
}

/** Good news is not always a high reading: the price may be that of fuel. */
function worthOf({ values }: Prospects, last: Step, futures: number[]): number {
  const earned = values.valuesOf(routeAlong(stepsUpTo(last)));
  return mean(futures.map((future) => earned[future]));
}
