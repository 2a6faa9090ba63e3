import { describe, expect, it } from "vitest";
import { Schedule } from "../../dist/core/anneal/schedule";
import { fullFreedom } from "../../dist/core/anneal/scope";
import { buildAdjacency, listOf } from "../../dist/core/model/adjacency";
import { BlockCache } from "../../dist/engine/evaluator/block-cache";
import { spreadOf } from "../../dist/engine/lp/spread";
import { screened } from "../../dist/engine/moves/screened";
import { referenceMargins } from "../../dist/engine/problem/block-worth";
import { overAllBlocks } from "../../dist/engine/problem/problem";
import { reblockedPit } from "../../dist/engine/problem/reblocked";
import { searchOf } from "../../dist/engine/search/full-search";
import { improveInRounds } from "../../dist/engine/search/steps";
import { recutTask, startTask } from "../../dist/engine/search/tasks";
import { loadCase } from "../../dist/index";
import { haulageOf } from "../../dist/mine/ledger";
import { problemWithinPits } from "../../dist/mine/problem";
import { mean, range } from "../support/dice.mjs";

const CONTROL = { shouldStop: () => false, report: () => {} };

describe("the start of the teaching case", async () => {
  const source = await loadCase("teaching");
  const problem = problemWithinPits(source);
  const input = {
    firstFree: 0,
    freedom: fullFreedom(problem.complex),
    scenarios: range(source.training.length),
  };
  const started = await startTask(
    problem,
    { ...input, baseCase: false, method: "lp", iterations: 6 },
    CONTROL,
  );
  const objectiveOf = (decisions) =>
    searchOf(problem, { ...input, leaves: [{ ...input, decisions }] }).objective;

  it("earns more when its lumps are cut anew, and keeps the slope", async () => {
    const recut = await recutTask(problem, { ...input, ...started, effort: 30_000, seed: "1" }, CONTROL);
    expect(objectiveOf(recut)).toBeGreaterThan(1.02 * objectiveOf(started.decisions));
    const isCovered = (own, block) => listOf(problem.slope, block).some((above) => recut.period[above] > own);
    expect(recut.period.some(isCovered)).toBe(false);
  });

  it("has a spread of mill feed that the ledger's haulage confirms", () => {
    const { sites, targets } = problem.complex;
    const decisions = { ...started.decisions, mode: started.decisions.mode.map(() => 0) };
    // The ledger's sums by destination leave out what a stockpile gives back, as the spread does.
    const margins = referenceMargins(problem, problem.reference, decisions);
    const limit = margins.limits.findIndex(
      ({ target, sign }) => sites[targets[target].site].name === "mill" && sign > 0,
    );
    const { site, slot } = targets[margins.limits[limit].target];
    const hauled = source.training.map(
      (realization) =>
        haulageOf(source, overAllBlocks(source, problem, decisions), source.scenario(realization)).mined,
    );
    const feeds = hauled.map((periods) => periods[2][site][slot]).sort((a, b) => b - a);
    const spread = spreadOf(problem, margins, decisions)[2][limit];
    expect(spread).toHaveLength(feeds.length);
    for (const [rank, feed] of feeds.entries()) expect(spread[rank]).toBeCloseTo(feed - mean(feeds), -1);
  });
});

it("runs rounds of each length until one gains under a thousandth", async () => {
  const ends = { "short/0": 1010, "short/1": 1010.5, "full/0": 1020, "full/1": 1022, "full/2": 1021 };
  const seen = new Set();
  const job = {
    problem: { mineOf: range(1000), hasPanels: [false], rules: { gainFromStopping: () => 0 } },
    settings: { start: "lp", seed: 1 },
    budget: { rounds: { short: 4, full: 5 } },
    moves: 1,
    skip() {},
    async run(_, { seed }) {
      const round = seed?.split("/").slice(2, 4).join("/");
      if (round) seen.add(round);
      return { objective: ends[round], decisions: [round] };
    },
  };
  const first = {
    scenarios: [0],
    decisions: "start",
    search: { objective: 1000, decisions: ["start"] },
    bound: 2000,
  };
  const path = await improveInRounds(job, first, {}, { id: "static", share: 1 });
  expect([...seen]).toEqual(Object.keys(ends));
  expect(path).toMatchObject({ decisions: "full/1", bound: 2000 });
});

it("screens out most trials of a kind that is refused, and values them again once they are accepted", () => {
  const none = buildAdjacency(2, () => {});
  const schedule = new Schedule(none, none, 2, Int16Array.of(0, 0));
  const search = {
    schedule,
    blockTemperature: 1,
    problem: { worth: [1, 500], complex: { periods: [{}, {}] } },
  };
  let block = 0;
  const move = screened({ propose: () => schedule.shift(block, 1 - schedule.period[block]) ?? true }, search);
  const valuedShares = (isAccepted) => {
    const valued = [0, 0];
    for (const draw of range(8000)) {
      block = draw % 2;
      const isValued = move.propose(search);
      if (isValued && draw >= 6000) valued[block]++;
      schedule[isValued && isAccepted(block) ? "commit" : "discard"]();
    }
    return valued.map((count) => count / 1000);
  };
  const [poor, rich] = valuedShares((own) => own === 0);
  expect(poor).toBe(1);
  expect(rich).toBeCloseTo(0.05, 2);
  expect(valuedShares(() => true)).toEqual([1, 1]);
});

it("gives each block's own amounts from a cache that holds only some", () => {
  const amountOf = (lane, primary, block) => 100 * block + 10 * lane + primary;
  const scenarios = range(2).map((lane) => ({
    amounts: range(3).map((primary) =>
      Float64Array.from(range(10), (block) => amountOf(lane, primary, block)),
    ),
    cluster: Uint16Array.from(range(10), (block) => block + lane),
  }));
  const tables = { amounts: new Float64Array(24), sums: new Float64Array(12), cluster: new Uint16Array(8) };
  const cache = new BlockCache({ complex: { primaries: range(3) }, scenarios }, { slots: 4 }, tables);
  for (const block of [1, 5, 9, 1, 2, 5, 5, 8, 0]) {
    const slot = cache.slotOf(block);
    const own = range(2).flatMap((lane) => range(3).map((primary) => amountOf(lane, primary, block)));
    expect([...tables.amounts.subarray(6 * slot, 6 * slot + 6)]).toEqual(own);
    expect([...tables.sums.subarray(3 * slot, 3 * slot + 3)]).toEqual(
      range(3).map((at) => own[at] + own[3 + at]),
    );
    expect([...tables.cluster.subarray(2 * slot, 2 * slot + 2)]).toEqual([block, block + 1]);
  }
});

it("reblocks a large pit into blocks of eight, each under the five that 45 degrees puts over it", () => {
  const size = [50, 50, 40];
  const blocks = Int32Array.from(range(100_000));
  const [ix, iy, iz] = [1, 50, 2500].map((step, axis) => blocks.map((block) => (block / step) % size[axis]));
  const model = {
    grid: { size, blockSize: [10, 10, 10], origin: [0, 0, 0] },
    blockCount: blocks.length,
    ix,
    iy,
    iz,
  };
  const source = { mines: [{ model, firstBlock: 0 }], slope: () => ({ angle: 45, benches: 1 }) };
  expect(reblockedPit(source, blocks, blocks.subarray(0, 80_000))).toBeUndefined();
  const { members, predecessors } = reblockedPit(source, blocks, blocks);
  expect(members.blocks.toSorted().every((block, index) => block === index)).toBe(true);
  const large = 10 + 25 * 10 + 625 * 5;
  const corner = 20 + 50 * 20 + 2500 * 10;
  expect([...listOf(members, large)]).toEqual(
    [0, 1, 50, 51, 2500, 2501, 2550, 2551].map((step) => corner + step),
  );
  expect([...listOf(predecessors, large)].map((above) => above - large - 625).sort((a, b) => a - b)).toEqual([
    -25, -1, 0, 1, 25,
  ]);
});

describe("the blocks to search, where a shortage costs more than milling barren rock", () => {
  const withMinimum = async (min, shortageCost) => {
    const { spec } = await loadCase("teaching");
    const targets = [{ attribute: "tonnes", min, shortageCost }];
    const locations = spec.locations.map((place) => (place.name === "mill" ? { ...place, targets } : place));
    return loadCase({ ...spec, locations });
  };
  const searched = async (min, shortageCost) =>
    problemWithinPits(await withMinimum(min, shortageCost)).blocks;

  it("are those that pay, if they can fill the mill", async () => {
    expect(await searched(100_000, 500)).toEqual(await searched(100_000, 0));
  });

  it("include the barren rock, if the mill needs it", async () => {
    expect((await searched(1e9, 500)).length).toBeGreaterThan(2 * (await searched(1e9, 0)).length);
  });
});
