/** Tiny cases with a stockpile and a recovery curve, and their optimum by trying every plan. */
import { box, dice, range } from "./dice.mjs";
import { rockOf, slopePairs, timeline } from "./naive.mjs";

const [PRICE, MINING, MILLING, REHANDLING] = [6000, 3, 12, 0.8];
const [MILL, PILE, DUMP] = [0, 1, 2];
const BLOCK = 1000;

export function tinyStockpileCase(seed) {
  const roll = dice(`stockpile/${seed}`);
  const blocks = box(4, 1, 2)
    .filter(({ ix, iz }) => iz === 1 || ix === 1 || ix === 2)
    .map((place) => {
      const richness = roll.between(0.3, 1) * (place.iz === 0 ? 1.8 : 1);
      return { ...place, CU: range(2).map(() => richness * roll.between(0.6, 1.4)) };
    });
  const limit = (max, surplusCost) => [{ attribute: "tonnes", max, surplusCost }];
  return {
    name: `tiny stockpile ${seed}`,
    periods: 3,
    discountRate: roll.between(0.1, 0.3),
    realizations: { training: 2 },
    curves: {
      flotation: [
        [0.2, roll.between(0.2, 0.5)],
        [0.8, roll.between(0.6, 0.8)],
        [1.6, 0.92],
      ],
    },
    mines: [
      {
        name: "pit",
        deposit: { blockSize: [10, 10, 10], blocks },
        tonnes: BLOCK,
        grades: { cu: { column: "CU", unit: "%" } },
        materials: [{ name: "rock", clusters: 2 }],
        slope: { angle: 45 },
        cost: `${MINING} * tonnes`,
        targets: limit(roll.pick([3000, 4000]), roll.between(10, 40)),
      },
    ],
    locations: [
      {
        name: "mill",
        kind: "processor",
        accepts: ["rock"],
        attributes: { recovery: "flotation(100 * cu / tonnes)" },
        revenue: `${PRICE} * cu * recovery`,
        cost: `${MILLING} * tonnes`,
        // No tonne earns this much, so there is no need to try reclaim levels above the limit.
        targets: limit(roll.pick([1000, 1500, 2000]), roll.between(160, 200)),
      },
      {
        name: "pile",
        kind: "stockpile",
        accepts: ["rock"],
        sendsTo: ["mill"],
        cost: `${REHANDLING} * reclaimed`,
        targets: limit(2000, roll.between(1, 8)),
      },
      { name: "dump", kind: "dump", accepts: ["rock"] },
    ],
  };
}

/** Returns the worth of one period over both realizations, and the piles that it leaves. Rock is [tonnes, copper]. */
function accountant(spec) {
  const [[x0, y0], [x1, y1], [x2, y2]] = spec.curves.flotation;
  const ramp = (x, from, to) => Math.min(1, Math.max(0, (x - from) / (to - from)));
  const recovery = (grade) => y0 + (y1 - y0) * ramp(grade, x0, x1) + (y2 - y1) * ramp(grade, x1, x2);
  const fine = ({ targets: [{ max, surplusCost }] }, tonnes) => surplusCost * Math.max(0, tonnes - max);
  const [[pit], [mill, pile], periods] = [spec.mines, spec.locations, timeline(spec)];
  return (period, deliveries, level, opening) => {
    let worth = 0;
    const closing = deliveries.map((sent, s) => {
      const [held, heldCopper] = [opening[s][0] + sent[PILE][0], opening[s][1] + sent[PILE][1]];
      const taken = Math.max(0, Math.min(held, level - sent[MILL][0]));
      const takenCopper = taken && (heldCopper * taken) / held;
      const [fed, copper] = [sent[MILL][0] + taken, sent[MILL][1] + takenCopper];
      const mined = sent[MILL][0] + sent[PILE][0] + sent[DUMP][0];
      worth += fed && PRICE * copper * recovery((100 * copper) / fed);
      worth -= MINING * mined + MILLING * fed + REHANDLING * taken;
      worth -= fine(pit, mined) + fine(mill, fed) + fine(pile, held - taken);
      return [held - taken, heldCopper - takenCopper];
    });
    return { worth: (periods[period].discount * worth) / deliveries.length, closing };
  };
}

/** Every way to go on from a pit: a larger pit (as a bit mask), and what each realization then delivers where. */
function continuations(spec, clusters) {
  const [mine] = spec.mines;
  const rocks = [1, 2].map((s) => mine.deposit.blocks.map((block) => rockOf(spec, clusters, mine, block, s)));
  const has = (pit, block) => (pit >> block) & 1;
  const pairs = slopePairs(mine);
  const pits = range(2 ** rocks[0].length).filter((pit) =>
    pairs.every(([a, b]) => has(pit, a) <= has(pit, b)),
  );
  const waysBetween = (from, to) =>
    range(9).map((policy) => {
      const deliveries = rocks.map((realization) => {
        const sent = range(3).map(() => [0, 0]);
        for (const [block, { rock, cluster }] of realization.entries()) {
          if (!has(to - from, block)) continue;
          const place = sent[cluster === 0 ? policy % 3 : Math.floor(policy / 3)];
          place[0] += rock.tonnes;
          place[1] += rock.cu;
        }
        return sent;
      });
      return { pit: to, deliveries };
    });
  const distinct = (ways) => [...new Map(ways.map((way) => [JSON.stringify(way), way])).values()];
  return new Map(
    pits.map((from) => [
      from,
      distinct(pits.filter((to) => (to & from) === from).flatMap((to) => waysBetween(from, to))),
    ]),
  );
}

/**
 * Tries every schedule and every destination, with reclaim levels in steps of half a block up to the mill's
 * limit. A level may do better between the steps, so those of the best plans are then tried tonne by tonne.
 */
export function stockpileOptimum(spec, clusters) {
  const [account, ways] = [accountant(spec), continuations(spec, clusters)];
  const capacity = spec.locations[MILL].targets[0].max;
  const steps = range(1 + (2 * capacity) / BLOCK).map((step) => (step * BLOCK) / 2);
  const empty = [
    [0, 0],
    [0, 0],
  ];
  const known = new Map();
  const plansFrom = (period, pit, piles) =>
    ways.get(pit).flatMap(({ pit: next, deliveries }) =>
      steps.map((level) => {
        const { worth, closing } = account(period, deliveries, level, piles);
        const rest = bestFrom(period + 1, next, closing);
        return { worth: worth + rest.worth, deliveries, level, rest };
      }),
    );
  const bestFrom = (period, pit, piles) => {
    if (period === spec.periods) return { worth: 0 };
    const key = `${period} ${pit} ${piles}`;
    if (!known.has(key))
      known.set(
        key,
        plansFrom(period, pit, piles).reduce((a, b) => (b.worth > a.worth ? b : a)),
      );
    return known.get(key);
  };

  const refined = (plan) => {
    const years = [plan, plan.rest, plan.rest.rest];
    const worthOf = (levels) => {
      let piles = empty;
      return years.reduce((total, { deliveries }, period) => {
        const { worth, closing } = account(period, deliveries, levels[period], piles);
        piles = closing;
        return total + worth;
      }, 0);
    };
    let [levels, best] = [years.map(({ level }) => level), plan.worth];
    for (const period of [0, 1, 2, 0, 1, 2])
      for (const level of range(capacity + 1)) {
        const worth = worthOf(levels.with(period, level));
        if (worth > best) [levels, best] = [levels.with(period, level), worth];
      }
    return best;
  };
  const leaders = plansFrom(0, 0, empty)
    .sort((a, b) => b.worth - a.worth)
    .slice(0, 5);
  return Math.max(...leaders.map(refined));
}
