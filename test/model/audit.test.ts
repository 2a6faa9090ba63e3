import { beforeAll, describe, expect, it } from "vitest";
import { annealPlan, audit, evaluate, InputError, loadCase } from "../../dist/index";
import { box, dice, range } from "../support/dice.mjs";
import { slopeBreaks } from "../support/naive.mjs";
import { randomCase, withForks } from "../support/random-case.mjs";

const adds = [{ location: "pit", limit: "tonnes", amount: 1 }];
const mode = (name) => ({ name, location: "mill", effects: [{ attribute: "cost", factor: 0.1 }] });
// Two benches of three blocks. Cells 3 to 5 are on top, and are waste.
const spec = {
  name: "faults",
  periods: 4,
  discountRate: 0.1,
  realizations: { training: 4 },
  mines: [
    {
      name: "pit",
      deposit: { blockSize: [10, 10, 10], blocks: box(3, 1, 2).map((at) => ({ ...at, ORE: 1 - at.iz })) },
      tonnes: 1,
      materials: [
        { name: "ore", when: "ORE", clusters: 1 },
        { name: "waste", clusters: 1 },
      ],
      slope: { angle: 45 },
      targets: [{ attribute: "tonnes", max: 2, surplusCost: 1 }],
    },
  ],
  locations: [
    { name: "mill", kind: "processor", accepts: ["ore"], sendsTo: ["port", "dump"] },
    { name: "pile", kind: "stockpile", accepts: ["ore"], sendsTo: ["mill"] },
    { name: "port", kind: "processor", revenue: "tonnes" },
    { name: "dump", kind: "dump", accepts: ["waste"] },
  ],
  modes: [mode("fine"), mode("coarse")],
  investments: [
    { name: "truck", cost: 1, life: 2, periodicity: 2, minUnits: 2, maxUnits: 3, adds },
    { name: "crusher", cost: 1, life: 9, branching: true, adds },
  ],
};
const periods = [[3, 4], [5, 0], [1], []].map((pit, index) => ({
  period: index + 1,
  blocks: { pit },
  destinations: ["mill", "dump"],
  reclaim: [{ from: "pile", to: "mill", level: 1 }],
  streams: [
    { from: "mill", to: "port", share: 0.75 },
    { from: "mill", to: "dump", share: 0.25 },
  ],
  modes: ["fine"],
  purchases: index % 2 === 0 ? { truck: 2 } : {},
}));
const watching = (through) => ({ kind: "total", location: "pit", attribute: "tonnes", through });

/** Each fault changes a plan whose trunk has periods 1 and 2, and whose branches `yes` and `no` have 3 and 4. */
const FAULTS = [
  ["slope", "a block before one above it", ({ trunk }) => trunk[0].blocks.pit.push(2)],
  ["slope", "a block under one that is never mined", ({ trunk }) => trunk[1].blocks.pit.shift()],
  ["reserve", "a block twice in a period", ({ trunk }) => trunk[0].blocks.pit.push(3)],
  ["reserve", "a branch that mines the trunk's block again", ({ no }) => no[1].blocks.pit.push(0)],
  ["destination", "waste at the mill", ({ no }) => no[0].destinations.fill("mill")],
  ["destination", "ore past the mill", ({ yes }) => yes[1].destinations.splice(0, 1, "port")],
  ["stream", "shares over 1", ({ yes }) => Object.assign(yes[0].streams[0], { share: 0.8 })],
  ["stream", "output that goes nowhere", ({ trunk }) => trunk[0].streams.splice(0)],
  [
    "stream",
    "a negative share",
    ({ no }) => no[0].streams.map((s, i) => Object.assign(s, { share: 2 - 3 * i })),
  ],
  ["stream", "a stream listed twice", ({ no }) => Object.assign(no[0].streams[1], { to: "port" })],
  ["reclaim", "a negative level", ({ trunk }) => Object.assign(trunk[0].reclaim[0], { level: -1 })],
  ["reclaim", "two levels for one pile", ({ no }) => no[0].reclaim.push({ ...no[0].reclaim[0], level: 2 })],
  ["mode", "two modes at once", ({ yes }) => yes[1].modes.push("coarse")],
  ["units", "too few", ({ trunk }) => Object.assign(trunk[0].purchases, { truck: 1 })],
  ["units", "too many", ({ no }) => Object.assign(no[0].purchases, { truck: 4 })],
  ["units", "a fraction", ({ no }) => Object.assign(no[0].purchases, { truck: 2.5 })],
  ["units", "a sale", ({ no }) => Object.assign(no[0].purchases, { truck: -2 })],
  ["periodicity", "two years running", ({ no }) => Object.assign(no[1].purchases, { truck: 2 })],
  [
    "periodicity",
    "across a fork",
    ({ trunk }) => trunk.map((e, i) => Object.assign(e.purchases, { truck: 2 * i })),
  ],
  ["once only", "a second crusher", ({ yes }) => Object.assign(yes[1].purchases, { crusher: 1 })],
  [
    "non-anticipativity",
    "a branch that decides a shared period anew",
    ({ trunk, no }) => no.unshift(trunk[1]),
  ],
  [
    "non-anticipativity",
    "branches that part before their fork",
    ({ trunk, yes, no }) => {
      const entry = trunk.pop();
      yes.unshift(entry);
      no.unshift({ ...entry, modes: [] });
    },
  ],
  ["non-anticipativity", "a branch that ends early", ({ no }) => no.pop()],
  ["non-anticipativity", "branches without a fork", ({ root }) => delete root.fork],
  [
    "non-anticipativity",
    "a rule that reads t*",
    ({ root }) => Object.assign(root.fork.rule, { quantity: watching(3) }),
  ],
  [
    "non-anticipativity",
    "a realization in both branches",
    ({ root }) => root.children[1].realizations.fill(1, 1),
  ],
  [
    "non-anticipativity",
    "a wrong probability",
    ({ root }) => Object.assign(root.children[0], { probability: 0.6 }),
  ],
  [
    "non-anticipativity",
    "an investing branch that does not buy",
    ({ yes }) => delete yes[0].purchases.crusher,
  ],
  ["non-anticipativity", "both branches buying", ({ no }) => Object.assign(no[0].purchases, { crusher: 1 })],
  ["case", "a cell outside the model", ({ no }) => no[0].blocks.pit.push(6)],
  ["case", "a negative cell", ({ no }) => no[0].blocks.pit.push(-1)],
  ["case", "an unknown mode", ({ no }) => no[0].modes.push("medium")],
  ["case", "an unknown investment", ({ no }) => Object.assign(no[0].purchases, { shovel: 1 })],
  ["case", "a stream that does not exist", ({ no }) => Object.assign(no[0].streams[1], { to: "pile" })],
  ["case", "a cluster with no destination", ({ no }) => no[0].destinations.pop()],
  ["case", "another grid", ({ plan }) => plan.grids.pit.blockSize.fill(20)],
];

describe("the audit", () => {
  let [source, flat, sound] = [];
  const broken = (constraints, plan) =>
    expect([...new Set(audit(source, plan).map((v) => v.constraint))]).toEqual(constraints);

  beforeAll(async () => {
    source = await loadCase(spec);
    const blank = (await annealPlan(source, { start: "greedy", moves: 0 })).plan;
    flat = { ...blank, root: { ...blank.root, periods } };
    sound = withForks(flat, ["crusher", 3, null, null]);
    sound.root.fork.rule.quantity = watching(2);
  });

  it("passes a sound plan", () => broken([], sound));

  it.each(FAULTS)("catches %s: %s", (constraint, _, plant) => {
    const plan = structuredClone(sound);
    const [yes, no] = plan.root.children.map((child) => child.periods);
    plant({ plan, root: plan.root, trunk: plan.root.periods, yes, no });
    broken([constraint], plan);
    if (constraint === "case") expect(() => evaluate(source, plan)).toThrow(InputError);
  });

  it("catches a fork before anything is known", () =>
    broken(["non-anticipativity"], withForks(flat, ["crusher", 1, null, null])));

  it("agrees with the geometry of the cone on random schedules", async () => {
    const verdicts = new Set();
    for (const seed of range(6)) {
      const [random, roll] = [randomCase(seed), dice(seed)];
      // Through a gap the product is stricter than a cone of few benches.
      for (const mine of random.mines) mine.slope.benches = 8;
      const loaded = await loadCase(random);
      const start = (await annealPlan(loaded, { start: "greedy", moves: 0 })).plan;
      for (const _ of range(25)) {
        const plan = structuredClone(start);
        const [from, to] = [0, 1].map(() => roll.pick(plan.root.periods).blocks.north);
        to.push(...from.splice(roll.whole(0, from.length - 1), 1));
        const isBroken = slopeBreaks(random, plan) > 0;
        expect(audit(loaded, plan).length > 0).toBe(isBroken);
        verdicts.add(isBroken);
      }
    }
    expect(verdicts.size).toBe(2);
  });
});
