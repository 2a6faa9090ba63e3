import { beforeAll, describe, it } from "vitest";
import { audit, loadCase, loadPlan, savePlan, solve } from "../../dist/index.js";
import { useThisThread } from "../support/this-thread.mjs";
import { Scratch, smallCase } from "./support.mjs";

// A two-stage solve begins with one task at a time. A small static one makes the two-stage plan alongside.
const SOLVE = "solve case.json --method two-stage --start greedy --effort quick --out out".split(" ");
let source, localPlan;

beforeAll(async () => {
  useThisThread();
  source = await loadCase(smallCase());
  const scratch = new Scratch();
  await savePlan(
    (await solve(source, { method: "two-stage", start: "greedy", effort: "quick" })).plan,
    scratch.path("plan.json"),
  );
  localPlan = scratch.read("plan.json");
  await scratch.close();
});

/** A solve whose only worker is frozen in the middle of its first annealing, with the start already finished. */
async function underWay(context, args = SOLVE) {
  const scratch = new Scratch(context);
  const redis = await scratch.redis();
  const worker = await scratch.worker(redis.url);
  const run = (...more) => scratch.orebranch([...args, "--queue", redis.url, ...more]);
  const client = run();
  await worker.says(/Began annealTask/);
  worker.signal("SIGSTOP");
  const { expect } = context;
  expect(worker.tasks("Finished")).toHaveLength(1);
  const endsWell = async ({ ended }, ...workers) => {
    expect(await ended).toMatchObject({ code: 0 });
    expect(scratch.read("out/plan.json")).toBe(localPlan);
    expect(await redis.keys()).toEqual([]);
    const finished = workers.flatMap((own) => own.tasks("Finished"));
    expect(finished, "no task is done twice").toEqual([...new Set(finished)]);
  };
  // The client is frozen meanwhile, so that a slow machine does not try its patience.
  const newWorker = async () => {
    client.signal("SIGSTOP");
    const other = await scratch.worker(redis.url);
    client.signal("SIGCONT");
    return other;
  };
  return { scratch, redis, worker, client, run, newWorker, endsWell, expect, task: worker.tasks("Began")[1] };
}

describe.concurrent("a job on a queue", () => {
  it("says so when Redis stays away, and resumes with what a worker finished meanwhile", async (context) => {
    const { redis, worker, client, run, endsWell, expect, task } = await underWay(context);
    await redis.kill();
    worker.signal("SIGCONT");
    const { code, log } = await client.ended;
    expect(code).toBe(2);
    expect(log).toContain(`Cannot use Redis at ${redis.url}: no answer for 12 seconds`);
    expect(log).toContain('--out "out" --resume');
    expect(worker.tasks("Finished")).toContain(task);
    await redis.start();
    await worker.says(/is back/);
    const resumed = run("--resume");
    await endsWell(resumed, worker);
    expect(resumed.log).toContain("Resumed: 1 tasks");
  });

  it("says so when its last worker has gone, and resumes on local threads though it had no --out", async (context) => {
    const { scratch, redis, worker, client, expect } = await underWay(context, SOLVE.slice(0, -2));
    await worker.kill();
    const { code, log } = await client.ended;
    expect(code).toBe(2);
    expect(log).toContain(`No worker is serving ${redis.url} any more`);
    const [, folder] = /--out "(.+)" --resume/.exec(log);
    const resumed = await scratch.orebranch([...SOLVE.with(-1, folder), "--threads", "1", "--resume"]).ended;
    expect(resumed.log).toContain("Resumed: 1 tasks");
    expect(scratch.read(folder, "plan.json")).toBe(localPlan);
    expect(await redis.keys()).toEqual([]);
  });

  it("has a killed worker's task done by another", async (context) => {
    const { worker, client, newWorker, endsWell, expect, task } = await underWay(context);
    await worker.kill();
    const other = await newWorker();
    await endsWell(client, worker, other);
    expect(other.tasks("Finished")).toContain(task);
  });

  it("carries on when Redis restarts empty, with a worker that never saw the case", async (context) => {
    const { redis, worker, client, newWorker, endsWell } = await underWay(context);
    await Promise.all([redis.kill(), worker.kill()]);
    await redis.start();
    await endsWell(client, worker, await newWorker());
  });

  it("resumes after its client is killed, with the result that came too late for it", async (context) => {
    const { scratch, redis, worker, client, run, endsWell, expect, task } = await underWay(context);
    await client.kill();
    worker.signal("SIGCONT");
    // Asked to stop, a worker first finishes its task. The result is then nowhere but in Redis.
    worker.signal("SIGTERM");
    expect((await worker.ended).code).toBe(143);
    expect(worker.tasks("Finished")).toContain(task);
    const store = redis.connect();
    const left = [...(await store.keys("orebranch:job:*")), ...(await store.keys("orebranch:data:*"))];
    expect(left).toHaveLength(2);
    for (const key of left) expect(await store.ttl(key)).toBeGreaterThan(6 * 24 * 3600);
    const other = await scratch.worker(redis.url);
    await endsWell(run("--resume"), worker, other);
  });

  it("saves a sound plan on Ctrl-C though its worker does not answer, and resumes", async (context) => {
    const { scratch, redis, worker, client, run, endsWell, expect } = await underWay(context);
    client.signal("SIGINT");
    expect((await client.ended).code).toBe(130);
    expect(audit(source, await loadPlan(scratch.path("out/plan.json")))).toEqual([]);
    expect(await redis.keys()).toEqual([]);
    worker.signal("SIGCONT");
    await endsWell(run("--resume"));
  });
});
