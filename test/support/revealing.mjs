/** Cases in which the right investment in each realization is known by construction. */
import { box, dice, range } from "./dice.mjs";

const BENCHES = 6;
/** What the pit can dig, and the mill can treat, in a year: one bench. */
const BENCH_TONNES = 4000;

/** Realizations, counted from 1, are rich and poor by turns, in runs of `every`. */
export const isRich = (realization, every = 1) => Math.floor((realization - 1) / every) % 2 === 0;

/**
 * Two benches of cover lie over four that earn 240,000 each where they are rich, and 16,000 where they are poor.
 * An expansion doubles the pace. Bought in year 2, it is worth about 30,000 net to the rich, and loses the poor
 * 80,000. Bought in year 1 for all, it loses 10,000 on average.
 */
function pitAndMill(name, expansion, count, every, { reveals = true, side = 2, cost = 115_000, gradeOf }) {
  const roll = dice(`revealing/${name}`);
  const grade = (realization, isCover) => {
    // A cover that reveals nothing is as often high over poor ore as over rich.
    if (isCover) return isRich(realization, reveals ? every : 2 * every) ? 0.5 : 0.35;
    return isRich(realization, every) ? 1.5 : 0.38;
  };
  const blocks = box(side, side, BENCHES).map((place) => {
    const isCover = place.iz >= BENCHES - 2;
    const simulated = () => range(count).map((index) => grade(index + 1, isCover) * roll.between(0.95, 1.05));
    return { ...place, CU: gradeOf?.(isCover) ?? simulated() };
  });
  const [mill, ore] = [`${name} mill`, `${name} ore`];
  const targets = [{ attribute: "tonnes", max: BENCH_TONNES, surplusCost: 200 }];
  return {
    mine: {
      name,
      // The blocks are so narrow that each bench must be finished before the next begins.
      deposit: { blockSize: [1, 1, 1.5 * side], blocks },
      slope: { angle: 45, benches: 1 },
      tonnes: BENCH_TONNES / side ** 2,
      grades: { cu: { column: "CU", unit: "%" } },
      materials: [{ name: ore, clusters: 1 }],
      cost: "3 * tonnes",
      targets,
    },
    mill: {
      name: mill,
      kind: "processor",
      accepts: [ore],
      revenue: "copper * cu",
      cost: "12 * tonnes",
      targets,
    },
    investment: {
      name: expansion,
      cost,
      life: 20,
      adds: [name, mill].map((location) => ({ location, limit: "tonnes", amount: BENCH_TONNES })),
      branching: true,
    },
  };
}

/** One pit, "north", with its "crusher". With `twoPits`, also "south" with its "ball mill", rich in runs of two. */
export function revealingCase({ twoPits = false, ...options } = {}) {
  const realizations = { training: 12, heldOut: 20 };
  const count = realizations.training + realizations.heldOut;
  const parts = [pitAndMill("north", "crusher", count, 1, options)];
  if (twoPits) parts.push(pitAndMill("south", "ball mill", count, 2, options));
  return {
    name: "revealing",
    periods: BENCHES,
    discountRate: 0.15,
    realizations,
    prices: { copper: 5000 },
    mines: parts.map(({ mine }) => mine),
    locations: parts.map(({ mill }) => mill),
    investments: parts.map(({ investment }) => investment),
    branching: { minScenarios: 3 },
  };
}

/** The rock is known, and the price stays near where it starts: high in the rich realizations, else low. */
export function priceCase() {
  const spec = revealingCase({ gradeOf: (isCover) => (isCover ? 0.6 : 1) });
  const roll = dice("prices");
  const paths = range(spec.realizations.training + spec.realizations.heldOut).map((index) =>
    range(BENCHES).map(() => (isRich(index + 1) ? 7500 : 2700) * roll.between(0.97, 1.03)),
  );
  return { ...spec, prices: { copper: { paths } }, investments: [{ ...spec.investments[0], cost: 140_000 }] };
}
