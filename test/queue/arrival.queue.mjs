// Tasks are put in Redis as a faulty client would put them, and one worker must outlive them all.
import { afterAll, beforeAll, expect, it } from "vitest";
import { loadCase, solve } from "../../dist/index.js";
import { require, Scratch, smallCase, until } from "./support.mjs";

const { problemWithinPits } = require("../../dist/mine/problem.js");
const { fullFreedom } = require("../../dist/core/anneal/scope.js");
const { hashOf, pack } = require("../../dist/queue/packing.js");
const { dataKey, jobKey, PREFIX, queueName, readReply, writeTask } = require("../../dist/queue/protocol.js");
const { thisRelease } = require("../../dist/queue/release.js");

const JOB = "0".repeat(32);
const scratch = new Scratch();
let redis, worker, store, queue, source, good;

beforeAll(async () => {
  redis = await scratch.redis();
  worker = await scratch.worker(redis.url);
  store = redis.connect();
  queue = new (require("bullmq").Queue)(queueName(), { connection: store, prefix: PREFIX });
  source = await loadCase(smallCase());
  const { complex, rules: _, ...caseData } = problemWithinPits(source);
  const input = {
    firstFree: 0,
    freedom: fullFreedom(complex),
    scenarios: [0],
    baseCase: false,
    method: "greedy",
  };
  good = { task: "startTask", complex, input, caseData };
});
afterAll(() => scratch.close());

let sent = 0;
async function replyTo({ caseData, release = thisRelease(), hash, bytes, chunks = 1, ...message }) {
  const parts = pack(caseData);
  const data = { hash: hash ?? hashOf(parts), chunks };
  await store.hset(dataKey(data.hash), "0", Buffer.concat(parts));
  const task = await writeTask(JOB, { ...message, data, input: { ...message.input, sent: sent++ } });
  await store.hset(jobKey(JOB), `input:${task.id}`, bytes ?? task.bytes);
  await queue.add("task", { release }, { jobId: task.id, removeOnComplete: true });
  await until(() => store.hexists(jobKey(JOB), `result:${task.id}`));
  return readReply(task.id, await store.hgetBuffer(jobKey(JOB), `result:${task.id}`));
}

it.each([
  ["another release", () => ({ release: "0.0.1" }), "not of this release"],
  ["an unknown task", () => ({ task: "otherTask" }), "no such task"],
  ["a name that every object has", () => ({ task: "constructor" }), "no such task"],
  ["bytes that are no task", () => ({ bytes: "not a task" }), "damaged"],
  ["another task's bytes", async () => ({ bytes: (await writeTask(JOB, {})).bytes }), "not match its hash"],
  ["data under a wrong hash", () => ({ hash: "1".repeat(64) }), "data does not match its hash"],
  ["too much data", () => ({ chunks: 100_000 }), "beyond the limits"],
  ["a field of its own", () => ({ script: "1 + 1" }), "malformed"],
  ["data that is no case", () => ({ caseData: { blocks: "many" } }), "no blocks"],
  ["too many periods", () => ({ complex: { ...good.complex, periods: Array(201).fill(0) } }), "limit is 200"],
  ["a scenario that is not there", () => ({ input: { ...good.input, scenarios: [6] } }), "scenarios"],
])("refuses %s", async (_, change, reason) => {
  expect(await replyTo({ ...good, ...(await change()) })).toEqual({
    refused: expect.stringContaining(reason),
  });
  expect(worker.tasks("Began")).toEqual([]);
});

it("reports a task that fails in its thread, drops an entry that is no task, and carries on", async () => {
  await queue.add("task", {}, { removeOnComplete: true });
  await worker.says(/it is not a task/);
  expect(await replyTo({ ...good, task: "annealTask" })).toEqual({ fault: expect.any(String) });
  expect((await replyTo(good)).output.decisions.period).toHaveLength(good.caseData.blocks.length);
});

it("has the client refuse a damaged result", async () => {
  const before = await store.keys("orebranch:job:*");
  const solving = solve(source, { effort: "quick", queue: redis.url }).catch((error) => error);
  await worker.says(/Began startTask[\s\S]*Began startTask/);
  worker.signal("SIGSTOP");
  const [key] = (await store.keys("orebranch:job:*")).filter((own) => !before.includes(own));
  for (const field of await store.hkeys(key))
    await store.hset(key, field.replace("input", "result"), "damaged");
  expect((await solving).message).toMatch(/The result of a task \(startTask\) was refused: it is damaged/);
});
