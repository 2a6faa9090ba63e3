// Measures a queue's overhead and the serial share of some jobs, and from them estimates the speed-up on many workers.
// usage: node test/bench/queue.mjs [CASE [EFFORT [static] [dynamic] [compare] [sweep]]]
import { spawnSync } from "node:child_process";
import { setImmediate } from "node:timers/promises";
import { compare, loadCase, solve, sweep } from "../../dist/index.js";
import install from "../queue/install.mjs";
import { require, Scratch } from "../queue/support.mjs";
import { printHead, printRow, runParts, whole } from "./command.mjs";

const { idleDecisions } = require("../../dist/engine/problem/block-worth.js");
const { problemWithinPits } = require("../../dist/mine/problem.js");
const { QueueClient } = require("../../dist/queue/client.js");
const { hashOf, pack, sizeOf } = require("../../dist/queue/packing.js");
const watchdog = require("../../dist/queue/watchdog.js");
const { QueueWorker } = require("../../dist/queue/worker.js");
const { TaskPool } = require("../../dist/engine/search/pool.js");
const { tasks } = require("../../dist/studies/worker.js");
const { withRules } = require("../../dist/mine/rules.js");

const [name = "case-study", effort = "quick", ...chosen] = process.argv.slice(2);
const TRIPS = 200;

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Sends a plan's decisions there and back, one task at a time. Returns the seconds that the queue adds to each. */
async function measureOverhead(source) {
  const { rules: _, ...problem } = problemWithinPits(source);
  const decisions = idleDecisions(problem, problem.reference, false);
  decisions.period.set(problem.shell.map((shell) => shell % problem.complex.periods.length));
  const workerFile = require.resolve("../bench/echo-task.cjs");
  const scratch = new Scratch();
  try {
    const redis = await scratch.redis();
    const info = redis.connect();
    const allCpu = async () =>
      [...(await info.info("cpu")).matchAll(/used_cpu_(?:sys|user):(\S+)/g)].reduce(
        (sum, [, seconds]) => sum + Number(seconds),
        cpuSeconds(),
      );
    const timeTrips = async (runner) => {
      for (let trip = -TRIPS; trip < 0; trip++) await runner.run("echoTask", { decisions, trip });
      const [before, times] = [await allCpu(), []];
      for (let trip = 0; trip < TRIPS; trip++) {
        const began = performance.now();
        await runner.run("echoTask", { decisions, trip });
        times.push(performance.now() - began);
      }
      const cpu = ((await allCpu()) - before) / TRIPS;
      await runner.close();
      return { cpu, median: times.sort((a, b) => a - b)[TRIPS / 2] / 1000 };
    };
    const thread = await timeTrips(new TaskPool(workerFile, problem, 1));
    // The worker is in this process, so that its processor time is counted.
    const worker = await QueueWorker.open(redis.url, {
      workerFile,
      tasks: ["echoTask"],
      threads: 1,
      say() {},
    });
    const queue = await timeTrips(await QueueClient.open(redis.url, problem, {}, workerFile));
    await worker.close();
    const sizes = `${whole(sizeOf(pack(decisions)) / 1e3)} kB of decisions, ${whole(sizeOf(pack(problem)) / 1e6)} MB of data`;
    printHead(`Overhead of a task (${name}: ${sizes})`, "", "median round trip (ms)", "processor time (ms)");
    for (const [where, { median, cpu }] of Object.entries({ "local thread": thread, queue }))
      printRow(where, (1000 * median).toFixed(1), (1000 * cpu).toFixed(1));
    return Math.max(queue.median - thread.median, queue.cpu - thread.cpu);
  } finally {
    await scratch.close();
  }
}

/** Each task is run once, on this thread, and its processor time is then replayed. */
const measured = new Map();

async function measure({ problem, task, input }) {
  const key = hashOf(pack([problem.blocks, problem.complex, task, input]));
  if (!measured.has(key)) {
    const before = cpuSeconds();
    const output = await tasks[task](withRules(problem), structuredClone(input), {
      shouldStop: () => false,
      report() {},
    });
    measured.set(key, { output, seconds: cpuSeconds() - before });
  }
  return measured.get(key);
}

/** Runs a real job against a simulated clock, on which `workers` take its tasks in the order that it asks for them. */
async function replay(job, workers, overhead) {
  const [waiting, running] = [[], []];
  const runnerOf = (problem) =>
    Object.setPrototypeOf(
      {
        run: (task, input) => new Promise((resolve) => waiting.push({ problem, task, input, resolve })),
        variant: runnerOf,
        close: async () => {},
      },
      QueueClient.prototype,
    );
  QueueClient.open = async (_url, problem) => runnerOf(problem);
  watchdog.checkQueue = async () => {};
  let [clock, count, isDone, before] = [0, 0, false, cpuSeconds()];
  const done = job({ effort, queue: "simulated" }).finally(() => {
    isDone = true;
  });
  for (;;) {
    // The job's own work, between tasks.
    await setImmediate();
    clock += cpuSeconds() - before;
    if (isDone) return done.then(() => ({ seconds: clock, count }));
    for (; waiting.length > 0 && running.length < workers; count++) {
      const next = waiting.shift();
      const { output, seconds } = await measure(next);
      running.push({ end: clock + seconds + overhead, finish: () => next.resolve(structuredClone(output)) });
    }
    const first = running.sort((a, b) => a.end - b.end).shift();
    clock = Math.max(clock, first?.end ?? 0);
    before = cpuSeconds();
    first?.finish();
  }
}

if (spawnSync("redis-server", ["--version"]).status !== 0)
  console.log("\nSkipped queue.mjs, which needs redis-server.");
else {
  install();
  const source = await loadCase(name);
  const overhead = await measureOverhead(source);
  const { cost } = source.spec.investments.find(({ branching }) => branching);
  const values = [0.7, 0.9, 1.1, 1.3].map((factor) => factor * cost);
  printHead(
    `Estimated speed-up (${name}, ${effort} effort)`,
    ...["job", "tasks", "one thread (s)", "serial share", "8 workers", "32 workers"],
  );
  const jobs = {
    static: (options) => solve(source, { ...options, method: "static" }),
    dynamic: (options) => solve(source, options),
    compare: (options) => compare(source, options),
    sweep: (options) => sweep(source, { ...options, parameter: "cost", values }),
  };
  const estimate = (label, job) => async () => {
    const one = await replay(job, 1, 0);
    const serial = (await replay(job, Infinity, 0)).seconds / one.seconds;
    const speedUps = [];
    for (const workers of [8, 32])
      speedUps.push(one.seconds / (await replay(job, workers, overhead)).seconds);
    const estimates = speedUps.map((times) => times.toFixed(1));
    printRow(label, one.count, whole(one.seconds), `${whole(100 * serial)}%`, ...estimates);
  };
  await runParts(
    Object.fromEntries(Object.entries(jobs).map(([label, job]) => [label, estimate(label, job)])),
    chosen,
  );
}
