import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, it, vi } from "vitest";
import { TaskPool } from "../../dist/engine/search/pool.js";
import { audit, evaluate, loadCase, loadPlan } from "../../dist/index.js";
import { scratch } from "../files/support";
import { orebranch, QUICK, smallCase, start } from "./support";

const { path, write } = scratch();
const small = write("small.json", smallCase());
const until = (condition) => vi.waitUntil(condition, { timeout: 100_000, interval: 10 });
const tasksIn = (...out) =>
  existsSync(path(...out, "checkpoint"))
    ? readdirSync(path(...out, "checkpoint")).filter((name) => name.endsWith(".task")).length
    : 0;

/** Node's flags for running some code in each worker thread as it starts. */
const inWorkers = (name, code) => [
  "--require",
  write(`${name}.cjs`, `if (!require("node:worker_threads").isMainThread) { ${code} }`),
];
/** Code that runs `action` just before a worker replies to its nth task. */
const atReply = (nth, action) => `
  const post = MessagePort.prototype.postMessage;
  let replies = 0;
  MessagePort.prototype.postMessage = function (message, ...rest) {
    if (message?.taskId !== undefined && ++replies === ${nth}) { ${action} }
    return post.call(this, message, ...rest);
  };`;
const STALL = `require("node:fs").writeSync(2, "stalled\\n"); for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);`;

it("compare, killed and resumed, ends with the plans of an unbroken run", async () => {
  const command = (out) => ["compare", small, ...QUICK, "--out", path(out)];
  const unbroken = await orebranch(...command("unbroken"), "--json");
  const { steps, upliftP50, upliftP90, branches } = JSON.parse(unbroken.stdout);
  const names = ["average-model", "two-stage", "fleet", "modes", "static-investments", "dynamic"];
  expect(steps.map(({ name }) => name)).toEqual(names);
  const mine = await loadCase(small);
  for (const step of steps) {
    const plan = await loadPlan(path("unbroken", `plan-${step.name}.json`));
    const heldOut = evaluate(mine, plan, { on: "heldOut" }).values();
    expect(step).toMatchObject({ ...evaluate(mine, plan).values(), heldOut });
  }
  expect(upliftP50).toBeCloseTo(steps[5].npv.p50 / steps[1].npv.p50 - 1);
  expect(upliftP90).toBeCloseTo(steps[5].npv.p90 / steps[1].npv.p90 - 1);
  expect(branches.reduce((sum, { probability }) => sum + probability, 0)).toBeCloseTo(1);

  const killed = start(command("killed"), { node: inWorkers("stall", atReply(13, STALL)) });
  await until(() => tasksIn("killed") === 12);
  killed.child.kill("SIGKILL");
  await killed.ended;
  const resumed = await orebranch(...command("killed"), "--resume");
  expect(resumed.code).toBe(0);
  expect(resumed.stderr).toContain("Resumed: 12 tasks");
  expect(readdirSync(path("killed"))).toEqual(readdirSync(path("unbroken")));
  expect(existsSync(path("killed", "checkpoint"))).toBe(false);
  for (const name of names)
    expect(readFileSync(path("killed", `plan-${name}.json`), "utf8")).toBe(
      readFileSync(path("unbroken", `plan-${name}.json`), "utf8"),
    );
  // The readable report holds the figures of the JSON one.
  const whole = (value) => Math.round(value).toLocaleString("en-US");
  for (const { name, npv, heldOut } of steps)
    expect(resumed.stdout).toMatch(
      new RegExp(`^${name} +${whole(npv.mean)} .* ${whole(heldOut.npv.mean)}`, "m"),
    );
});

// Windows cannot send another process a signal that it may catch.
describe.skipIf(process.platform === "win32")("an interrupt", () => {
  const interrupt = async (signal, flags, cwd) => {
    const run = start(["solve", small, "--effort", "thorough", "--threads", "1", "--json", ...flags], {
      cwd,
    });
    await until(() => run.output.stderr.includes("%"));
    run.child.kill(signal);
    return run.ended;
  };

  it("by Ctrl-C saves a sound plan even without --out", async () => {
    mkdirSync(path("here"));
    const { code, stdout, stderr } = await interrupt("SIGINT", [], path("here"));
    const [folder] = readdirSync(path("here"));
    expect(code).toBe(130);
    expect(stderr).toContain(`the best plan so far is saved in ${folder}`);
    const [mine, plan] = [await loadCase(small), await loadPlan(path("here", folder, "plan.json"))];
    expect(audit(mine, plan)).toEqual([]);
    expect(JSON.parse(stdout)).toMatchObject({ ...evaluate(mine, plan).values(), interrupted: true });
  });

  it("by SIGTERM saves its plan beside an earlier one, not over it", async () => {
    mkdirSync(path("used"));
    const earlier = write("used/plan.json", "finished");
    expect((await interrupt("SIGTERM", ["--out", path("used")], path())).code).toBe(143);
    expect(readFileSync(earlier, "utf8")).toBe("finished");
    expect((await loadPlan(path("used", "interrupted", "plan.json"))).method).toBe("dynamic");
  });

  it("given twice ends a run that does not stop", async () => {
    const run = start(["solve", small, ...QUICK, "--start", "greedy"], {
      node: inWorkers("stuck", atReply(1, STALL)),
      cwd: path(),
    });
    await until(() => run.output.stderr.includes("stalled"));
    // Signals that follow the first at once count as its echo, so go on until one counts.
    await until(() => run.child.exitCode !== null || !run.child.kill("SIGINT"));
    expect(await run.ended).toMatchObject({
      code: 130,
      stderr: expect.stringContaining("Quit before the end"),
    });
  });
});

describe("a worker that dies", () => {
  it.each([
    ["in a task", atReply(1, "process.exit(1);")],
    ["as it starts", 'throw new Error("no memory");'],
  ])("%s fails the command", async (name, code) => {
    const ended = await start(["solve", small, ...QUICK, "--start", "greedy"], {
      node: inWorkers(name, code),
    }).ended;
    expect(ended).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringContaining("A worker thread failed"),
    });
  });

  it("fails its own task, and the pool serves the next", async () => {
    const file = write(
      "worker.cjs",
      "module.exports = ({ task, input }) => (task === 'die' ? process.exit(1) : { output: 2 * input });",
    );
    const pool = new TaskPool(file, {}, 1);
    const outcomes = await Promise.allSettled([pool.run("die", 0), pool.run("double", 21)]);
    await pool.close();
    expect(outcomes).toMatchObject([
      { reason: { message: expect.stringContaining("worker thread failed") } },
      { value: 42 },
    ]);
  });
});
