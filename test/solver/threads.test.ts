import { expect, it } from "vitest";
import { audit, compare, loadCase, solve } from "../../dist/index";
import { naiveObjective } from "../support/naive.mjs";
import { randomCase } from "../support/random-case.mjs";
import { revealingCase } from "../support/revealing.mjs";
import { useThisThread } from "../support/this-thread.mjs";

it("gives the same plan on one worker, on two, and on the caller's thread", async () => {
  // With reclaim levels to tune, no two searches would end alike by chance.
  const spec = { ...revealingCase(), realizations: { training: 6 } };
  const [mill] = spec.locations;
  spec.locations.push({ name: "pile", kind: "stockpile", accepts: mill.accepts, sendsTo: [mill.name] });
  const source = await loadCase(spec);
  const run = async (threads) => {
    const { plan, rounds, annealing } = await solve(source, { effort: "quick", seed: 3, threads });
    return { root: plan.root, rounds, annealing };
  };
  useThisThread(false);
  const [one, two] = [await run(1), await run(2)];
  expect(one.root.fork).toBeDefined();
  expect(two).toEqual(one);
  useThisThread();
  expect(await run(1)).toEqual(one);
});

it.each([
  ["before it starts", 0, true],
  ["on a worker", 0.05, false],
  ["while the scenarios vote", 0.37, true],
  ["while the branches grow", 0.6, true],
])("returns a sound plan when aborted %s", async (_, share, onThisThread) => {
  useThisThread(onThisThread);
  const [spec, control] = [revealingCase({ twoPits: true }), new AbortController()];
  const source = await loadCase(spec);
  const onProgress = ({ fraction }) => fraction >= share && control.abort();
  const solution = await solve(source, { effort: "quick", threads: 1, signal: control.signal, onProgress });
  expect(solution.interrupted).toBe(true);
  expect(audit(source, solution.plan)).toEqual([]);
  expect(solution.objective).toBeCloseTo(naiveObjective(spec, solution.plan), 3);
  expect(solution.objective).toBeGreaterThan(0);
});

it("returns a whole ladder of sound plans when a comparison is aborted", async () => {
  useThisThread();
  const source = await loadCase(randomCase(2));
  const { steps, interrupted } = await compare(source, { signal: AbortSignal.abort() });
  expect(interrupted).toBe(true);
  expect(steps.map(({ plan }) => audit(source, plan))).toEqual([[], [], [], [], [], []]);
});
