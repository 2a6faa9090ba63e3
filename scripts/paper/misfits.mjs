// What a fit tries to remove, and the step that it takes to do so.
import { mean } from "./measures.mjs";

const levelOf = (ours, published) =>
  mean(Object.keys(published).map((key) => Math.log(ours[key] / published[key])));
const spreadOf = (ours, { p10, p90 }) => Math.log((ours.p90 - ours.p10) / (p90 - p10));

const BASE = { p10: 1246, p50: 1320, p90: 1374 };
const DYNAMIC = { p10: 1320, p50: 1460, p90: 1580 };

/** Kept off 0 and 1, where the odds would be infinite. */
const logOdds = (share) => Math.log((0.02 + 0.96 * share) / (0.98 - 0.96 * share));

/**
 * The paper's base case, fleet and fork. None of these reads the dynamic plan's NPV.
 *
 * `slopes` say roughly how a misfit moves with the logarithm of each value. They come from trial runs.
 * Errors in them cost steps, and do not change what counts as a fit.
 */
export const FACTS = {
  level: {
    of: ({ base }) => levelOf(base, BASE),
    tolerance: 0.02,
    slopes: { copper: 2.5, gold: 0.15, coreTop: -2, coreGold: 0.6 },
  },
  spread: {
    of: ({ base }) => spreadOf(base, BASE),
    tolerance: 0.2,
    slopes: { variability: 1, copper: 0.8, coreTop: -1.5, coreGold: 0.6 },
  },
  fleet: {
    of: ({ plain }) => plain.fleetFrom6 / 17.5 - 1,
    // Half a truck.
    tolerance: 0.1,
    slopes: { copper: 0.3, coreTop: 1.3, coreGold: 0.15 },
  },
  // The aim is half, at which a plan forks most surely, and not the paper's 43%.
  votes: {
    of: ({ votes }) => logOdds(votes.share),
    tolerance: 0.4,
    slopes: { copper: 6, gold: 5, coreTop: -12, coreGold: 6 },
  },
  // These come about when the others do, so they have no slopes.
  mined: { of: ({ base }) => Math.log(base.mined / 14), tolerance: 0.05 },
  milled: { of: ({ base }) => Math.log(base.milled / 2.4), tolerance: 0.02 },
  rampUp: { of: ({ plain }) => plain.rampUp - 5, tolerance: 1 },
  crusherFleet: { of: ({ crusher }) => crusher.fleet6To13 - 22.5, tolerance: 2.5 + 1.75 },
  fork: { of: ({ fork }) => (fork ? fork.year - 4 : 2), tolerance: 1 },
};

/** The same and the dynamic plan's NPV, which only `replica` is fitted to. */
export const CALIBRATION = {
  ...FACTS,
  gain: {
    of: ({ base, dynamic }) => levelOf(dynamic, DYNAMIC) - levelOf(base, BASE),
    tolerance: 0.01,
    slopes: { copper: -0.2, coreTop: 0.3, coreGold: 0.3 },
  },
};

/** Each misfit, in tolerances. An orebody fits if none is beyond 1. */
export const sizesOf = (misfits, measures) =>
  Object.fromEntries(
    Object.entries(misfits).map(([name, { of, tolerance }]) => [name, of(measures) / tolerance]),
  );

/** How freely a value may move, as a share of itself. */
const FREEDOM = { copper: 0.3, gold: 0.3, coreTop: 0.05, coreGold: 0.1, variability: 0.5 };

/**
 * New values that would leave the least sum of squares of `sizes`, if the slopes were true. Each move counts as a
 * misfit too, which keeps the step short. Solved by coordinate descent.
 */
export function stepFrom(fitted, misfits, sizes) {
  const rows = Object.entries(misfits).map(([misfit, { tolerance, slopes = {} }]) => ({
    left: sizes[misfit],
    slope: (name) => (slopes[name] ?? 0) / tolerance,
  }));
  const step = Object.fromEntries(Object.keys(fitted).map((name) => [name, 0]));
  for (let sweep = 0; sweep < 2000; sweep++)
    for (const name of Object.keys(step)) {
      const stiffness = FREEDOM[name] ** -2;
      const gradient = rows.reduce(
        (total, row) => total + row.slope(name) * row.left,
        stiffness * step[name],
      );
      const change = -gradient / rows.reduce((total, row) => total + row.slope(name) ** 2, stiffness);
      step[name] += change;
      for (const row of rows) row.left += row.slope(name) * change;
    }
  const moved = ([name, value]) => [name, Number((value * Math.exp(step[name])).toPrecision(4))];
  return Object.fromEntries(Object.entries(fitted).map(moved));
}

/** A gain says nothing unless the base case's NPV is right, so that comes before every other misfit. */
const rankOf = (sizes) =>
  Math.abs(sizes.level) > 1 ? 1000 + Math.abs(sizes.level) : Math.max(...Object.values(sizes).map(Math.abs));

/**
 * Steps from `start` until `measure` gives a fit, and returns the best that it met. The votes can swing from none to
 * all in one step, so each time they overshoot, later steps correct half as much of them.
 */
export async function fitTo(misfits, start, measure, steps, onStep = () => {}) {
  let [fitted, votes, share, best] = [start, 0, 1, { rank: Number.POSITIVE_INFINITY }];
  for (let step = 1; step <= steps && best.rank > 1; step++) {
    const measured = await measure(fitted);
    const sizes = sizesOf(misfits, measured);
    onStep(step, fitted, sizes);
    if (rankOf(sizes) < best.rank) best = { fitted, measured, rank: rankOf(sizes) };
    if (sizes.votes * votes < -1) share /= 2;
    votes = sizes.votes;
    fitted = stepFrom(fitted, misfits, { ...sizes, votes: share * votes });
  }
  return { fitted: best.fitted, measured: best.measured };
}
