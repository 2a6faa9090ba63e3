import { addTo, bestOf, dot, mean, sum } from "../../core/math/lists";
import { type Target, TONNES } from "../../core/model/complex";
import { byCluster, clusterTotalsOf } from "../../core/model/problem";
import { CASH, type Margins } from "../../engine/problem/margins";
import type { FullProblem } from "../../engine/problem/problem";

/** A destination for a cluster, with what a tonne earns there and the capacity that it uses. */
interface Route {
  /** The cluster's number; in `CutOffModel.routes`, its position in `contested`. */
  cluster: number;
  site: number;
  /** By period: what a tonne earns there. */
  cash: number[];
  /** The limits that a tonne counts against, and by how much. */
  limits: number[];
  use: number[];
  /** True for the main plant, which its stockpile feeds too. */
  isMain: boolean;
  /** If set, the route is used only to make up this minimum, even if the cluster earns more elsewhere. */
  makesUp?: Minimum;
}

/** A plant's minimum and its maximum, as positions in `margins.limits`, and what each unit short of it costs. */
interface Minimum {
  limit: number;
  maximum: number;
  cost: number;
}

/**
 * Positions in the row of numbers that describes a block or a cut: cash that no cut-off affects, and ore for the main
 * plant. From `FIRST_USE` come its use of each mining limit, and then its tonnes of each contested cluster.
 */
export const [DIRECT_CASH, ORE, FIRST_USE] = [0, 1, 2];

/** More than a tonne can earn, so that a fallback is a destination without limits wherever there is one. */
const LIMITED_FALLBACK_COST = 1e12;

/**
 * A quick model of the complex for comparing designs, on mean tonnes by cluster. Each limited plant takes the clusters
 * that gain most from it until it is full, so the cut-offs follow whatever a period mines. It ignores the spread between
 * scenarios, blending and modes, which are left to the annealing of the schedule.
 */
export class CutOffModel {
  /** The length of each block's row in `content`. */
  readonly stride: number;
  readonly content: Float32Array;
  /** Positions in `margins.limits`: those of the mines, and that of the main plant (the one that adds most), or -1. */
  readonly miningLimits: number[];
  readonly mainLimit: number;
  /** How many of the main plant's clusters could go to its stockpile. */
  readonly oreClusters: number;
  /** The clusters that compete for room in a limited plant. */
  private readonly contested: number[];
  private readonly routes: Route[] = [];
  /** By cluster: where it goes if no limited plant takes it. */
  private readonly fallback: number[];
  /** By period and contested cluster. */
  private readonly fallbackCash: number[][];
  private readonly pile?: { site: number; limit: number; cash: number[]; accepts: boolean[] };
  private readonly minima: Minimum[] = [];
  /** The plants' limits over the whole life, and by limit how much of them earlier periods have used. */
  private readonly lifeLimits: number[];
  private readonly used: Float64Array;
  private readonly stock: Float64Array;
  private readonly room: Float64Array;

  constructor(
    private readonly problem: FullProblem,
    readonly margins: Margins,
  ) {
    const { clusters, complex } = problem;
    const periods = [...complex.periods.keys()];
    const rocks = byCluster(problem, clusterTotalsOf(problem, Int32Array.from(problem.blocks.keys())));
    const perTonne = rocks.map((rock) => rock.map((amount) => amount / rock[TONNES] || 0));
    const siteOf = (limit: number): number => complex.targets[margins.limits[limit].target].site;
    const targetOf = (limit: number): Target => complex.targets[margins.limits[limit].target];
    const upper = [...margins.limits.keys()].filter((limit) => margins.limits[limit].sign > 0);
    const rates = upper.filter((limit) => targetOf(limit).isRate);
    this.lifeLimits = upper.filter(
      (limit) => targetOf(limit).isWholeLife && siteOf(limit) >= complex.mineCount,
    );
    const maxima = [...rates, ...this.lifeLimits];
    this.miningLimits = maxima.filter((limit) => siteOf(limit) < complex.mineCount);
    margins.limits.forEach(({ target, sign, cost }, limit) => {
      const maximum = rates.find((other) => margins.limits[other].target === target);
      if (sign < 0 && maximum !== undefined && siteOf(limit) >= complex.mineCount)
        this.minima.push({ limit, maximum, cost });
    });

    const options = clusters.map(({ destinations }, cluster) =>
      [...new Set(destinations.map((site) => margins.treatedAt(site)))].map((at): Route => {
        const effects = periods.map((period) => margins.effect(period, at, perTonne[cluster]));
        const limits = maxima.filter((limit) => effects[0][1 + limit] > 0);
        const site = destinations.includes(at)
          ? at
          : (destinations.find((pile) => margins.treatedAt(pile) === at) as number);
        return {
          cluster,
          site,
          cash: effects.map((effect) => effect[CASH]),
          limits,
          use: limits.map((limit) => effects[0][1 + limit]),
          isMain: false,
        };
      }),
    );
    const surplusPenalty = ({ limits, use }: Route): number =>
      dot(
        limits.map((limit) => margins.limits[limit].cost),
        use,
      );
    const fallbacks = options.map((routes) =>
      bestOf(
        routes,
        (route) =>
          mean(route.cash) - surplusPenalty(route) - (route.limits.length > 0 ? LIMITED_FALLBACK_COST : 0),
      ),
    );
    const netFallbackCash = fallbacks.map((route) => route.cash.map((cash) => cash - surplusPenalty(route)));
    const advantage = (route: Route): number => mean(route.cash) - mean(netFallbackCash[route.cluster]);
    const limited = options
      .flat()
      .filter((route) => route.limits.length > 0 && rocks[route.cluster][TONNES] > 0);
    const worthwhile = limited.filter((route) => advantage(route) > 0);
    const plants = rankPlants(worthwhile, advantage, (route) => rocks[route.cluster][TONNES]);
    const order = [
      ...this.minima.flatMap((minimum) => makingUp(minimum, limited, advantage)),
      ...fillingOrder(plants, advantage),
    ];
    this.fallback = fallbacks.map(({ site }) => site);
    this.contested = [...new Set([...worthwhile, ...order].map(({ cluster }) => cluster))];
    this.fallbackCash = periods.map((period) =>
      this.contested.map((cluster) => netFallbackCash[cluster][period]),
    );

    const main = plants[0] ?? [];
    this.mainLimit = main[0]?.limits[0] ?? -1;
    this.oreClusters = main.length;
    for (const route of order)
      this.routes.push({
        ...route,
        cluster: this.contested.indexOf(route.cluster),
        isMain: route.limits[0] === this.mainLimit,
      });
    const pile = complex.links.find(
      ({ from, to }) => to === main[0]?.site && complex.sites[from].kind === "stockpile",
    )?.from;
    if (pile !== undefined)
      this.pile = {
        site: pile,
        limit: margins.limits.findIndex(
          ({ target, sign }) =>
            sign > 0 && complex.targets[target].site === pile && complex.targets[target].slot === TONNES,
        ),
        cash: periods.map((period) => sum(margins.handling(period, pile).map((effect) => effect[CASH]))),
        accepts: this.contested.map((cluster) => clusters[cluster].destinations.includes(pile)),
      };
    this.stock = new Float64Array(this.contested.length);
    this.room = new Float64Array(margins.limits.length);
    this.used = new Float64Array(margins.limits.length);
    this.stride = FIRST_USE + this.miningLimits.length + this.contested.length;
    this.content = this.contentOfBlocks(
      options.map((routes, cluster) =>
        this.contested.includes(cluster) ? bestOf(routes, advantage) : fallbacks[cluster],
      ),
      main,
    );
  }

  /** Empties the stockpile, for a new run through the periods. */
  restart(): void {
    this.stock.fill(0);
    this.used.fill(0);
  }

  /**
   * The undiscounted cash of a period that mines `mined`, which is used up. The main plant's best `stocked` clusters
   * wait on its stockpile if they find it full. `limits` are as in `margins.limits`. If `sent` is given, tonnes are
   * added to it by cluster and site.
   */
  treat(
    period: number,
    mined: Float64Array,
    limits: Float64Array,
    stocked: number,
    sent?: Float64Array[],
  ): number {
    const { routes, room, stock, pile } = this;
    const first = FIRST_USE + this.miningLimits.length;
    let cash = mined[DIRECT_CASH];
    let pileRoom = !pile ? 0 : pile.limit < 0 ? Number.POSITIVE_INFINITY : limits[pile.limit];
    let rank = 0;
    for (let limit = 0; limit < room.length; limit++) room[limit] = limits[limit] - this.used[limit];
    for (let cluster = 0; cluster < stock.length; cluster++) pileRoom -= stock[cluster];
    for (let index = 0; index < routes.length; index++) {
      const route = routes[index];
      const { cluster, use } = route;
      const fresh = mined[first + cluster];
      const waiting = route.isMain ? stock[cluster] : 0;
      if (route.isMain && !route.makesUp) rank++;
      let taken = fresh + waiting;
      if (route.makesUp) taken = Math.min(taken, shortOf(route.makesUp, limits, room) / use[0]);
      else if (route.cash[period] < this.fallbackCash[period][cluster]) continue;
      if (taken <= 0) continue;
      for (let entry = 0; entry < use.length; entry++)
        taken = Math.min(taken, Math.max(0, room[route.limits[entry]]) / use[entry]);
      for (let entry = 0; entry < use.length; entry++) room[route.limits[entry]] -= taken * use[entry];
      cash += taken * route.cash[period];
      let gone = Math.min(fresh, taken);
      if (sent) sent[this.contested[cluster]][route.site] += gone;
      if (pile && route.isMain) {
        const mayWait = !route.makesUp && rank <= stocked && pile.accepts[cluster];
        const stored = mayWait ? Math.max(0, Math.min(fresh - gone, pileRoom)) : 0;
        if (sent) sent[this.contested[cluster]][pile.site] += stored;
        stock[cluster] += stored - (taken - gone);
        pileRoom -= stored - (taken - gone);
        cash += stored * pile.cash[period];
        gone += stored;
      }
      mined[first + cluster] = fresh - gone;
    }
    for (let cluster = 0; cluster < stock.length; cluster++) {
      cash += mined[first + cluster] * this.fallbackCash[period][cluster];
      if (sent)
        sent[this.contested[cluster]][this.fallback[this.contested[cluster]]] += mined[first + cluster];
    }
    for (const limit of this.lifeLimits) this.used[limit] = limits[limit] - room[limit];
    return cash;
  }

  /** The undiscounted penalties for shortages, in the period last treated or in one that leaves this `room` unused. */
  shortagePenalty(limits: Float64Array, room = this.room): number {
    let penalty = 0;
    for (const minimum of this.minima) penalty += minimum.cost * shortOf(minimum, limits, room);
    return penalty;
  }

  /** Where most of each cluster went, given the tonnes that `treat` sent to each site. */
  destinations(sent: Float64Array[]): number[] {
    return this.problem.clusters.map(({ destinations }, cluster) => {
      const best =
        this.routes.find((route) => !route.makesUp && this.contested[route.cluster] === cluster)?.site ??
        this.fallback[cluster];
      return bestOf([best, ...destinations], (site) => sent[cluster][site]);
    });
  }

  /** Routes value a cluster at its mean grade, so a block's departure from that mean counts as direct cash. */
  private contentOfBlocks(usual: Route[], main: Route[]): Float32Array {
    const { clusters, complex, scenarios, mineOf } = this.problem;
    const { margins, stride, miningLimits } = this;
    const meanCash = (site: number): number[] =>
      complex.primaries.map((_, primary) =>
        mean(margins.gradients.map((sites) => sites[site][primary][CASH])),
      );
    const places = clusters.map((_, cluster) => this.contested.indexOf(cluster));
    const cashOf = usual.map(({ site, cash }, cluster) => {
      const perUnit = addTo(
        Float64Array.from(meanCash(margins.treatedAt(site))),
        meanCash(clusters[cluster].mine),
      );
      if (places[cluster] >= 0) perUnit[TONNES] -= mean(cash);
      return perUnit;
    });
    const oreOf = clusters.map((_, cluster) => main.find((route) => route.cluster === cluster)?.use[0] ?? 0);
    const content = new Float32Array(mineOf.length * stride);
    for (const { amounts, cluster } of scenarios)
      for (let block = 0, at = 0; block < mineOf.length; block++, at += stride) {
        const blockCluster = cluster[block];
        for (let primary = 0; primary < amounts.length; primary++) {
          const amount = amounts[primary][block] / scenarios.length;
          content[at + DIRECT_CASH] += amount * cashOf[blockCluster][primary];
          for (let limit = 0; limit < miningLimits.length; limit++)
            content[at + FIRST_USE + limit] +=
              amount * margins.gradients[0][mineOf[block]][primary][1 + miningLimits[limit]];
        }
        const tonnes = amounts[TONNES][block] / scenarios.length;
        content[at + ORE] += tonnes * oreOf[blockCluster];
        if (places[blockCluster] >= 0)
          content[at + FIRST_USE + miningLimits.length + places[blockCluster]] += tonnes;
      }
    return content;
  }
}

/** The routes to each limited plant, from the plant that adds most to the one that adds least. */
function rankPlants(
  routes: Route[],
  advantage: (route: Route) => number,
  tonnes: (route: Route) => number,
): Route[][] {
  const added = (plant: Route[]): number => sum(plant.map((route) => advantage(route) * tonnes(route)));
  return [...new Set(routes.map(({ limits }) => limits[0]))]
    .map((limit) => routes.filter(({ limits }) => limits[0] === limit))
    .sort((a, b) => added(b) - added(a));
}

/** How far a plant is below its minimum, given the `room` left under its maximum. */
const shortOf = ({ limit, maximum }: Minimum, limits: Float64Array, room: Float64Array): number =>
  Math.max(0, room[maximum] - limits[maximum] - limits[limit]);

/** What a route gains over the best of `others` for its cluster, for each unit of its plant's limit that it uses. */
const gainPerUse = (route: Route, others: Route[], advantage: (route: Route) => number): number =>
  (advantage(route) -
    Math.max(0, ...others.filter(({ cluster }) => cluster === route.cluster).map(advantage))) /
  route.use[0];

/** The routes that make up a plant's minimum, best first. Each loses less than the shortage would cost. */
function makingUp(minimum: Minimum, routes: Route[], advantage: (route: Route) => number): Route[] {
  const others = routes.filter(({ limits }) => limits[0] !== minimum.maximum);
  const gain = (route: Route): number => gainPerUse(route, others, advantage);
  return routes
    .filter((route) => route.limits[0] === minimum.maximum && gain(route) > -minimum.cost)
    .sort((a, b) => gain(b) - gain(a))
    .map((route) => ({ ...route, makesUp: minimum }));
}

/**
 * The order in which routes are filled. Each plant in turn takes the clusters that earn more there than at any later
 * plant, best first. The other routes come last, for rock that found its better plant full.
 */
function fillingOrder(plants: Route[][], advantage: (route: Route) => number): Route[] {
  const [first, last]: Route[][] = [[], []];
  plants.forEach((plant, index) => {
    const later = plants.slice(index + 1).flat();
    const gain = (route: Route): number => gainPerUse(route, later, advantage);
    for (const route of plant.toSorted((a, b) => gain(b) - gain(a)))
      (gain(route) > 0 ? first : last).push(route);
  });
  return [...first, ...last];
}
