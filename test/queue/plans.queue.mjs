import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, afterEach, beforeAll, expect, it } from "vitest";
import { audit, compare, loadCase, savePlan, solve, study, sweep } from "../../dist/index.js";
import { lensCase, lensMine } from "../pushbacks/support.mjs";
import { reactingCase } from "../support/reacting-case.mjs";
import { useThisThread } from "../support/this-thread.mjs";
import { require, Scratch, smallCase } from "./support.mjs";

const QUICK = { effort: "quick", seed: 3 };
const scratch = new Scratch();
let redis, workers, source;

beforeAll(async () => {
  redis = await scratch.redis();
  workers = await Promise.all([scratch.worker(redis.url), scratch.worker(redis.url)]);
  source = await loadCase(smallCase());
  useThisThread();
});
afterEach(async () => expect(await redis.keys()).toEqual([]));
afterAll(() => scratch.close());

const finished = () => workers.flatMap((worker) => worker.tasks("Finished"));
const planText = (solution) => JSON.stringify(solution.plan);

it("writes the plan of a local run, byte for byte", async () => {
  const args = [
    "solve",
    "case.json",
    "--effort",
    "quick",
    "--seed",
    "3",
    "--out",
    "out",
    "--queue",
    redis.url,
  ];
  expect(await scratch.orebranch(args).ended).toMatchObject({ code: 0 });
  const { plan } = await solve(source, QUICK);
  await savePlan(plan, scratch.path("local.json"));
  expect(plan.root.fork).toBeDefined();
  expect(scratch.read("out/plan.json")).toBe(scratch.read("local.json"));
  for (const worker of workers) expect(worker.tasks("Finished")).not.toEqual([]);
});

it.each([
  ["cost", [112_000, 115_000]],
  ["threshold", [0.1, 0.5]],
])("sweeps the %s side by side, and sends the case's data once", async (parameter, values) => {
  const monitor = await redis.connect().monitor();
  const uploads = [];
  monitor.on("monitor", (_time, [command, key, field]) => {
    if (command === "hset" && key.includes(":data:") && /^\d+$/.test(field)) uploads.push(field);
  });
  const seen = [];
  const options = { ...QUICK, parameter, values };
  const there = await sweep(source, { ...options, queue: redis.url, onProgress: (now) => seen.push(now) });
  monitor.disconnect();
  const brief = (points) => points.map(({ solution, ...point }) => [point, planText(solution)]);
  expect(brief(there)).toEqual(brief(await sweep(source, options)));

  const [first, last] = values.map(
    (value) =>
      ({ stage }) =>
        stage.startsWith(`${parameter} ${value}`),
  );
  expect(seen.findIndex(last)).toBeGreaterThan(0);
  expect(seen.findIndex(last)).toBeLessThan(seen.findLastIndex(first));
  const fractions = seen.map(({ fraction }) => fraction);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(uploads).toEqual(["0"]);
  for (const { log } of workers) {
    const fetched = log.match(/Fetched case \w+/g);
    expect(fetched).toEqual([...new Set(fetched)]);
  }
});

// After the sweeps, since it has more cases than a worker keeps, and so makes one fetch the first again.
it("compares a case, and designs pushbacks, as a local run does, with every kind of task", async () => {
  const plansOf = ({ steps, adaptive }) => [...steps, adaptive].map(planText);
  const there = plansOf(await compare(source, { ...QUICK, queue: redis.url }));
  expect(there).toEqual(plansOf(await compare(source, QUICK)));
  const [lenses, options] = [await loadCase(lensCase(1)), { ...QUICK, method: "static" }];
  const designed = await solve(lenses, { ...options, queue: redis.url });
  expect(planText(designed)).toBe(planText(await solve(lenses, options)));
  const varied = {
    ...QUICK,
    from: designed.plan,
    vary: [{ field: "prices.copper", values: [4000, 5000, 6000] }],
  };
  expect((await study(lenses, { ...varied, queue: redis.url })).points).toEqual(
    (await study(lenses, varied)).points,
  );
  // Quick effort cuts no lumps anew.
  const free = await loadCase(lensCase(1, [lensMine(1, "pit", { mineable: undefined })]));
  const recut = await solve(free, { method: "two-stage", queue: redis.url });
  expect(planText(recut)).toBe(planText(await solve(free, { method: "two-stage" })));
  const greedy = { ...QUICK, method: "two-stage", start: "greedy" };
  expect(planText(await solve(free, { ...greedy, queue: redis.url }))).toBe(
    planText(await solve(free, greedy)),
  );
  const [market, reacting] = [
    await loadCase(reactingCase("cut-off", 100, { years: 5, steps: 3 }).spec),
    { ...QUICK, method: "adaptive" },
  ];
  expect(planText(await solve(market, { ...reacting, queue: redis.url }))).toBe(
    planText(await solve(market, reacting)),
  );
  const kinds = new Set(finished().map((task) => task.split(" ")[0]));
  expect([...kinds].sort()).toEqual(Object.keys(require("../../dist/studies/worker.js").tasks).sort());
});

it("shares the tasks of two clients with one job, though one of them is interrupted", async () => {
  const options = { ...QUICK, method: "static", seed: 4 };
  const control = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0.3 && control.abort();
  const [stopped, whole] = await Promise.all([
    solve(source, { ...options, queue: redis.url, signal: control.signal, onProgress }),
    solve(source, { ...options, queue: redis.url }),
  ]);
  expect([stopped.interrupted, whole.interrupted]).toEqual([true, false]);
  expect(planText(whole)).toBe(planText(await solve(source, options)));
});

it("shows a running task's progress, and takes its best so far on an abort", async () => {
  // Its first annealing takes seconds. The small case's can end before a report or an abort has crossed the queue.
  const large = await loadCase("case-study");
  const control = new AbortController();
  const annealings = (verb) =>
    workers.flatMap((worker) => worker.tasks(verb)).filter((task) => task.startsWith("annealTask"));
  // The workers' logs may still be on their way.
  await sleep(1000);
  const before = new Set(annealings("Began"));
  const since = (verb) => annealings(verb).filter((task) => !before.has(task));
  let reported;
  const { interrupted, objective, plan } = await solve(large, {
    method: "two-stage",
    effort: "thorough",
    queue: redis.url,
    signal: control.signal,
    onProgress: (progress) => {
      reported ??= progress.objective;
      if (reported) control.abort();
    },
  });
  expect(interrupted).toBe(true);
  await sleep(1000);
  expect(since("Stopped")).not.toEqual([]);
  expect(since("Stopped")).toEqual(since("Began"));
  expect(objective).toBeGreaterThanOrEqual(reported - 1e-3);
  expect(audit(large, plan)).toEqual([]);
});

it("has idle workers write no keys, and none of them complain", async () => {
  await sleep(1500);
  for (const { log } of workers) expect(log).not.toMatch(/Warning|Refused|failed/);
});
