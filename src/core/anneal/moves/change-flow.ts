import { pow } from "../../math/pow";
import type { Random } from "../../math/random";
import type { Move } from "../annealer";
import type { PlanSearch } from "../plan-search";
import { POLICY_HEAT } from "./change-destination";

/** A step of any size from a thousandth to the whole, since the best value may be near or far. */
const step = (random: Random): number => pow(1000, -random.uniform());

/**
 * A draw below `most` tries the most that makes sense, and one below `nothing` tries a level of 0, since the best value
 * is often at one end. Other draws step up, if they are below `up`, or else down.
 */
const DRAWS = { most: 0.2, nothing: 0.3, up: 0.65 };

function changeLevel(search: PlanSearch, period: number, link: number, random: Random): boolean {
  const { clusters, complex } = search.problem;
  const { evaluator, decisions } = search.focus;
  const { capacity, feedMeasure } = complex.sites[complex.links[link].to];
  const level = decisions.flow[period * complex.links.length + link];
  let full = capacity >= 0 ? search.focus.limit(period, capacity) : 0;
  if (capacity < 0)
    for (let earlier = 0; earlier <= period; earlier++)
      for (let cluster = 0; cluster < clusters.length; cluster++)
        full += evaluator.clusterMean(cluster, earlier, feedMeasure);
  const kind = random.uniform();
  // While a pile is empty every level earns the same, and one that drifted low would keep the pile from ever being used.
  const isIdle = !evaluator.isStocked(period, complex.links[link].from);
  let wanted = 0;
  if (isIdle || kind < DRAWS.most) wanted = full;
  else if (kind >= DRAWS.nothing)
    wanted = level + (kind < DRAWS.up ? 1 : -1) * step(random) * (full || level);
  const next = Math.max(0, wanted);
  if (next === level) return false;
  search.change(period, (branch) => branch.setFlow(period, link, next));
  return true;
}

function changeShare(search: PlanSearch, period: number, link: number, random: Random): boolean {
  const { links } = search.problem.complex;
  const others = [...links.keys()].filter(
    (other) => other !== link && links[other].from === links[link].from,
  );
  if (others.length === 0) return false;
  const other = others[random.below(others.length)];
  const [giving, taking] = [link, other].map(
    (index) => search.focus.decisions.flow[period * links.length + index],
  );
  const moved = random.uniform() < DRAWS.most ? giving : Math.min(giving, step(random));
  if (moved === 0) return false;
  search.change(period, (branch) => {
    branch.setFlow(period, link, giving - moved);
    branch.setFlow(period, other, taking + moved);
  });
  return true;
}

/** Changes a stockpile's reclaim level, or moves part of a processor's output to another stream. */
export const changeFlow: Move<PlanSearch> = {
  name: "change reclaim or stream",
  weight: 0.1,
  heat: POLICY_HEAT,
  propose(search, random) {
    const { links, sites } = search.problem.complex;
    const link = random.below(links.length);
    const change = sites[links[link].from].kind === "stockpile" ? changeLevel : changeShare;
    return change(search, search.drawPeriod(random), link, random);
  },
};
