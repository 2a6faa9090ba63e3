import { describe, expect, it } from "vitest";
import { bandCentroids, edgesOf } from "../../dist/deposit/bands";
import { annealPlan, audit, evaluate, loadCase, loadPlan, solve, summarise } from "../../dist/index";
import { planSchema } from "../../dist/plan/schema";
import { dice, range } from "../support/dice.mjs";
import { layers, outOfOrder, plants } from "../support/layers.mjs";
import { naiveValues } from "../support/naive.mjs";
import { hasOutsideData, outsideData } from "../support/outside-data";
import { useThisThread } from "../support/this-thread.mjs";

useThisThread();
const planned = async (spec, options) =>
  solve(await loadCase(spec), { method: "static", effort: "quick", ...options });

/** Benches of 30 blocks, with two metals and mostly poor. */
function scattered(seed, changes, mine) {
  const roll = dice(`scattered/${seed}`);
  const grade = (most) => range(8).map(() => most * roll.between(0, 1) ** 3);
  const benches = range(5).map(() => range(30).map(() => ({ CU: grade(3), AU: grade(2) })));
  const grades = { cu: { column: "CU", unit: "%" }, au: { column: "AU", unit: "g/t" } };
  const locations = plants({ revenue: "copper * cu + 0.3 * au", cost: "0.4 * tonnes", max: 900, pile: 1500 });
  return layers(
    benches,
    { realizations: { training: 5, heldOut: 3 }, locations, ...changes },
    { grades, ...mine },
  );
}
const netOf = ({ CU, AU }) => CU + 0.3 * AU - 0.4;

describe("where limits are hard", () => {
  it.each([1, 2, 3])(
    "richer rock never goes to a worse place, and barren rock goes to the dump: case %i",
    async (seed) => {
      const { plan } = await planned(scattered(seed), {
        start: seed === 3 ? "greedy" : "lp",
        paperMoves: seed === 3,
      });
      expect(outOfOrder(plan, netOf)).toEqual([]);
      expect(
        new Set(plan.root.periods.map(({ destinations }) => `${destinations[0]} ${destinations.at(-1)}`)),
      ).toEqual(new Set(["dump mill"]));
    },
  );

  it("a search from a plan that is out of order puts it in order", async () => {
    const source = await loadCase(scattered(1));
    const { plan } = await annealPlan(source, { moves: 0 });
    for (const { destinations } of plan.root.periods) destinations.splice(-1, 1, "dump");
    expect(outOfOrder(plan, netOf)).not.toEqual([]);
    expect((await annealPlan(source, { from: plan, moves: 0 })).plan.root).toEqual(plan.root);
    expect(outOfOrder((await annealPlan(source, { from: plan, moves: 1 })).plan, netOf)).toEqual([]);
  });

  it("a cut-off that follows the price keeps the order in every band", async () => {
    const spec = scattered(
      4,
      {
        prices: { copper: { start: 100, reversion: 0, volatility: 0.3 } },
        locations: plants({ cost: "0.8 * tonnes", max: 1500, pile: 100 }),
      },
      { cutOffOn: "CU" },
    );
    const { plan, training } = await planned(spec, { method: "adaptive" });
    expect(training.cutOffRules().length).toBeGreaterThan(0);
    expect(outOfOrder(plan, ({ CU }) => CU)).toEqual([]);
  });

  it("rock that earns more on the leach pad is not forced into the mill ahead of rock that needs it", async () => {
    // Leaching recovers no gold. The first block earns more than the second anywhere, but most on the pad.
    const blocks = [
      { CU: 5, AU: 0 },
      { CU: 0.5, AU: 5 },
    ];
    const [mill, , dump] = plants({ revenue: "copper * cu + 0.3 * au", cost: "1.2 * tonnes", max: 200 });
    const pad = { name: "pad", kind: "processor", accepts: ["rock"], revenue: "0.8 * copper * cu" };
    const grades = { cu: { column: "CU", unit: "%" }, au: { column: "AU", unit: "g/t" } };
    const { plan, npv } = await planned(
      layers([blocks], { locations: [{ ...mill, overflowTo: "pad" }, pad, dump] }, { grades }),
    );
    expect(plan.root.periods[0].destinations.toSorted()).toEqual(["mill", "pad"]);
    expect(npv.mean).toBeCloseTo((400 + 80) / 1.1);
  });

  it.skipIf(!hasOutsideData)(
    "the cut-off of a saved plan is one equivalent grade, and never above the head grade",
    async () => {
      const source = await loadCase(outsideData("mines", "marvin.json"));
      const rows = evaluate(source, await loadPlan(outsideData("mines", "marvin.plan.json")))
        .cutOffs()
        .filter(({ location }) => location === "mill");
      expect(rows.map(({ period, grade, isExact }) => [period, grade, isExact])).toEqual(
        range(12).map((year) => [year + 1, "copper equivalent", false]),
      );
      for (const { mean, head } of rows) expect(mean).toBeLessThan(head);
    },
  );
});

describe("cutOffOn", () => {
  it("cuts bands at round numbers, and puts a value that is on an edge in the band above", async () => {
    const grades = range(60).map((index) => ({ CU: index / 50 }));
    const source = await loadCase(layers([grades], {}, { cutOffOn: "cu" }));
    const edges = edgesOf(source.clusters[0]);
    expect(edges).toEqual([
      0.075, 0.15, 0.225, 0.3, 0.375, 0.45, 0.525, 0.6, 0.675, 0.75, 0.825, 0.9, 0.975, 1.125,
    ]);
    expect([...source.scenario(1).cluster]).toEqual(
      grades.map(({ CU }) => edges.filter((edge) => CU >= edge).length),
    );
  });

  it.each([1e-5, 1, 1e7])("has rising centroids and round edges for skewed values around %d", (size) => {
    const roll = dice("skewed");
    const centroids = bandCentroids(
      range(2000).map(() => size * (20 * roll.between(0, 1) ** 6 - 2)),
      24,
    );
    expect(centroids).toEqual([...new Set(centroids)].sort((a, b) => a - b));
    const edges = edgesOf({ mean: [0], deviation: [1], centroids: centroids.map((value) => [value]) });
    expect(edges.map((edge) => Number(edge.toPrecision(4)))).toEqual(edges);
  });

  it.each([true, false])(
    "gives cut-offs in the user's unit that say where every block goes, with hard limits %s",
    async (isHard) => {
      const spec = scattered(5, {}, { cutOffOn: "copper * cu / 100 + 0.3 * AU", cutOffUnit: "US$/t" });
      if (!isHard)
        spec.locations = [
          {
            ...spec.locations[0],
            overflowTo: undefined,
            targets: [{ attribute: "tonnes", max: 900, surplusCost: 5 }],
          },
          spec.locations[2],
        ];
      const { heldOut } = await planned(spec);
      const rows = heldOut.cutOffs().filter(({ location }) => location === "mill");
      expect(rows.length).toBeGreaterThan(2);
      for (const { period, planned: cutOff, unit, isExact, p10 } of rows) {
        expect([unit, isExact, p10 >= cutOff]).toEqual(["US$/t", true, true]);
        const blocks = heldOut.plan.root.periods[period - 1].blocks.pit.map((cell) =>
          spec.mines[0].deposit.blocks.find(({ ix, iz }) => ix + 30 * iz === cell),
        );
        const offered = 100 * blocks.filter(({ CU, AU }) => CU[5] + 0.3 * AU[5] >= cutOff).length;
        const at = (location, attribute) =>
          heldOut
            .ledger()
            .find(
              (row) =>
                [row.realization, row.period, row.location, row.attribute].join() ===
                [6, period, location, attribute].join(),
            )?.value ?? 0;
        expect(at("mill", "tonnes") + at("mill", "overflowTonnes") - at("pile", "reclaimed")).toBeCloseTo(
          offered,
        );
      }
    },
  );

  it("gives the falling cut-offs of Lane's method", async () => {
    // Every bench has grades spread evenly from 0 to 2%. Only the mill limits the rate.
    const [BENCHES, WIDE, MILL, PRICE, MILLING, FIXED, RATE] = [40, 40, 1e4, 100, 0.2, 1500, 0.15];
    const benches = range(BENCHES).map(() =>
      range(WIDE).map((index) => ({ CU: (2 * (index + 0.5)) / WIDE })),
    );
    const [mill, , dump] = plants({ revenue: "copper * cu", cost: `${MILLING} * tonnes`, max: MILL });
    const spec = layers(
      benches,
      {
        periods: 14,
        discountRate: RATE,
        finance: { fixedCost: FIXED },
        locations: [{ ...mill, overflowTo: "dump" }, dump],
      },
      { cutOffOn: "CU", materials: [{ name: "rock", clusters: WIDE }], targets: [], cost: 0 },
    );

    // Lane (1988): a tonne must pay for its milling, and for the time that it takes: the fixed cost, and interest on what is left.
    let [values, cutOffs] = [range(20).map(() => 0), []];
    for (let round = 0; round < 50; round++) {
      const cash = [];
      cutOffs = [];
      for (let [left, year] = [100 * BENCHES * WIDE, 0]; left > 1e-6; year++) {
        const cutOff = (100 * (MILLING + (FIXED + RATE * values[year]) / MILL)) / PRICE;
        const ore = Math.min(MILL, left * (1 - cutOff / 2));
        left -= ore / (1 - cutOff / 2);
        cutOffs.push(cutOff);
        cash.push(ore * ((PRICE * (cutOff + 2)) / 200 - MILLING - FIXED / MILL));
      }
      values = values.map((_, year) =>
        cash.slice(year).reduce((total, amount, later) => total + amount / (1 + RATE) ** (later + 1), 0),
      );
    }

    const { training, npv } = await planned(spec);
    const found = training.cutOffs().map(({ p50 }) => p50);
    expect(cutOffs[0] - cutOffs.at(-1)).toBeGreaterThan(0.5);
    expect(Math.abs(found.length - cutOffs.length)).toBeLessThanOrEqual(1);
    // Two bands.
    for (const [year, cutOff] of found.slice(0, cutOffs.length).entries())
      expect(Math.abs(cutOff - cutOffs[year]), `year ${year + 1}`).toBeLessThan(0.1);
    expect(Math.abs(npv.mean / values[0] - 1)).toBeLessThan(0.005);
  });

  it.each([
    [{ cutOffOn: "CU", clusterOn: ["CU"] }, /mines\[0\].cutOffOn.*Remove clusterOn/],
    [{ cutOffOn: "CUU" }, /mines\[0\].cutOffOn.*CUU/],
    [{ cutOffUnit: "%" }, /mines\[0\].cutOffUnit.*Add cutOffOn/],
    [{ dilution: 5 }, /mines\[0\].dilution.*0.05 for 5%/],
    [{ oreLoss: -0.1 }, /mines\[0\].oreLoss.*negative/],
    [{ classColumn: "CLAS" }, /mines\[0\].classColumn.*no column "CLAS"/],
  ])("and the other fields of a study are refused as %j", (mine, message) =>
    expect(loadCase(layers([[{ CU: 1 }]], {}, mine))).rejects.toThrow(message),
  );
});

describe("when a plan stops", () => {
  const finance = { fixedCost: 100, closureCost: 50 };
  /** One bench of ten blocks, all dug in year 1. In each realization so many are ore, which earns 1.5 a tonne. */
  const tail = (counts, training) =>
    layers(
      [range(10).map((block) => ({ CU: counts.map((count) => (block < count ? 2 : 0)) }))],
      {
        periods: 4,
        finance,
        realizations: { training, heldOut: counts.length - training },
        locations: plants({ cost: "0.5 * tonnes", max: 395 }),
      },
      { mustMine: [{ when: "z < 1000", byYear: 1 }] },
    );
  const livesOf = (evaluation) =>
    evaluation.realizations.map(
      ({ realization }) =>
        evaluation
          .ledger()
          .filter((row) => row.realization === realization && row.attribute === "fixedCost" && row.value > 0)
          .length,
    );

  it("an unseen orebody does not stay open for a scrap of stock", async () => {
    const { plan, heldOut } = await planned(tail([3, 3, 4], 2));
    expect([livesOf(heldOut), plan.formatVersion]).toEqual([[1], 1]);
  });

  it("it lives on its stockpile only while that covers the fixed cost", async () => {
    const spec = tail([7, 4, 7, 4, 6, 8], 3);
    const solution = await planned(spec);
    const { plan, training, heldOut } = solution;
    expect([livesOf(training), livesOf(heldOut)]).toEqual([
      [2, 1, 2],
      [1, 2, 2],
    ]);
    // A year costs 100, less 5 of interest on the closure, and 1.5 a tonne covers that from 63 t.
    expect(planSchema.parse(plan).root.periods.map(({ leastStock }) => leastStock)).toEqual([
      undefined,
      63,
      undefined,
      undefined,
    ]);
    expect(summarise(solution)).toContain("Go on into year 2 only while the stockpiles hold 63 t or more.");
    for (const { realization, npv } of heldOut.realizations)
      expect(npv).toBeCloseTo(naiveValues(spec, plan, realization).npv);
    expect(planSchema.safeParse({ ...plan, formatVersion: 1 }).success).toBe(false);
    expect((await solve(training.case, { from: plan, effort: "quick" })).npv).toEqual(solution.npv);
  });

  it("the audit refuses a purchase after closure, and a search drops it", async () => {
    const truck = {
      name: "truck",
      cost: 10,
      life: 5,
      leadTime: 1,
      adds: [{ location: "pit", limit: "tonnes", amount: 1 }],
    };
    const source = await loadCase({ ...tail([7, 7], 2), investments: [truck] });
    const { plan } = await solve(source, { method: "static", effort: "quick" });
    const buyingIn = (year) => {
      const copy = structuredClone(plan);
      copy.root.periods[year - 1].purchases.truck = 1;
      return copy;
    };
    expect(
      range(4).map((year) =>
        audit(source, buyingIn(year + 1))
          .map(({ constraint }) => constraint)
          .join(),
      ),
    ).toEqual(["", "closed", "closed", "closed"]);
    expect(audit(source, (await annealPlan(source, { from: buyingIn(4), moves: 0 })).plan)).toEqual([]);
  });

  it("a warning says if the horizon ends the life, and only then", async () => {
    const deep = (periods) =>
      planned(
        layers(
          range(6).map(() => [{ CU: 2 }]),
          { periods, finance },
        ),
      );
    const ofHorizon = ({ warnings }) => warnings.filter((warning) => warning.includes("horizon"));
    expect(ofHorizon(await deep(4))).toEqual([
      expect.stringMatching(
        /earns US\$80 before tax in year 4, the last, and leaves ground worth about US\$360 /,
      ),
    ]);
    expect(ofHorizon(await deep(6))).toEqual([]);
  });
});
