// What the paper reports of its dynamic plan. The fit never imports this file.
import { lifeOf, mean } from "./facts.mjs";

const TRUCK_MT = 3.5;
const percent = (share) => `${Math.round(100 * share)}%`;
const millions = (value) => Math.round(value / 1e6).toLocaleString("en-US");

/** A branch's fleet and use of the mill's mode, over the years in which it mines. */
function branchOf(evaluation, name) {
  const own = (rows) => rows.filter(({ branch }) => branch === name);
  const life = lifeOf(own(evaluation.riskProfile("mine")).map((row) => row.mean));
  const trucks = own(evaluation.investments()).filter(({ investment }) => investment === "truck");
  const fleet = trucks.slice(0, life).map(({ atWork }) => TRUCK_MT * atWork);
  const millMode = own(evaluation.modes()).filter(({ location }) => location === "mill");
  return {
    life,
    fleet,
    trucks: trucks.reduce((total, { bought }) => total + bought, 0),
    millMode: mean(millMode.slice(0, life).map(({ active }) => Number(active))),
  };
}

/** The branch that buys the crusher at the first fork, and the last one, which refuses it at every fork. */
function outcomeOf(twoStage, dynamic) {
  const { branches, training, forks, npv } = dynamic;
  const [crusher, plain] = [branches[0], branches.at(-1)].map(({ name }) => branchOf(training, name));
  const gain = npv.p50 / twoStage.npv.p50 - 1;
  return { npv, gain, forks, crusher, plain, share: branches[0].probability };
}

const npvAt = (key, published) => ({
  name: `dynamic ${key.toUpperCase()}, US$M`,
  published: millions(published),
  measure: ({ npv }) => npv[key],
  show: millions,
  isHit: (value) => Math.abs(value / published - 1) <= 0.025,
});

/** A hit is within 2.5% for money, 2.5 points for the gain, half a truck for the fleet, and two votes for the share. */
const PREDICTIONS = [
  npvAt("p10", 1320e6),
  npvAt("p50", 1460e6),
  npvAt("p90", 1580e6),
  {
    name: "gain in P50",
    published: "10.5%",
    measure: ({ gain }) => gain,
    show: (gain) => `${(100 * gain).toFixed(1)}%`,
    isHit: (gain) => Math.abs(gain - 0.105) <= 0.025,
  },
  {
    name: "years until the fleet reaches 17.5 Mt",
    published: "5",
    needsFork: true,
    measure: ({ plain }) => plain.fleet.findIndex((capacity) => capacity >= 17.5),
    show: (years) => (years < 0 ? "never" : String(years)),
    isHit: (years) => Math.abs(years - 5) <= 1,
  },
  {
    name: "fleet from year 6 without the crusher, Mt",
    published: "17.5",
    needsFork: true,
    measure: ({ plain }) => mean(plain.fleet.slice(5)),
    show: (capacity) => capacity.toFixed(1),
    isHit: (capacity) => Math.abs(capacity - 17.5) <= TRUCK_MT / 2,
  },
  {
    name: "fleet in years 6 to 13 with it, Mt",
    published: "20 to 25",
    needsFork: true,
    measure: ({ crusher }) => mean(crusher.fleet.slice(5, 13)),
    show: (capacity) => capacity.toFixed(1),
    isHit: (capacity) => capacity >= 20 && capacity <= 25,
  },
  {
    name: "more trucks bought with the crusher",
    published: "1",
    needsFork: true,
    measure: ({ crusher, plain }) => crusher.trucks - plain.trucks,
    show: String,
    isHit: (trucks) => trucks === 1,
  },
  {
    name: "years in the mill's mode, without the crusher",
    published: "most",
    needsFork: true,
    measure: ({ plain }) => plain.millMode,
    show: percent,
    isHit: (share) => share > 0.5,
  },
  {
    name: "the same with it, less that without",
    published: "below 0",
    needsFork: true,
    measure: ({ crusher, plain }) => crusher.millMode - plain.millMode,
    show: percent,
    isHit: (difference) => difference < 0,
  },
  {
    name: "year of the fork",
    published: "4",
    needsFork: true,
    measure: ({ forks }) => forks[0].period,
    show: String,
    isHit: (year) => year === 4,
  },
  {
    name: "share that buys the crusher",
    published: "43%",
    needsFork: true,
    measure: ({ share }) => share,
    show: percent,
    isHit: (share) => Math.abs(share - 13 / 30) <= 2 / 30 + 1e-9,
  },
];

/** Each published figure beside ours, on the training realizations as the paper has them. No fork is a miss. */
export function predictionsOf(twoStage, dynamic) {
  const outcome = outcomeOf(twoStage, dynamic);
  return PREDICTIONS.map(({ name, published, needsFork, measure, show, isHit }) => {
    if (needsFork && outcome.forks.length === 0) return { name, published, ours: "no fork", isHit: false };
    const value = measure(outcome);
    return { name, published, ours: show(value), isHit: isHit(value) };
  });
}
