import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "vitest";
import { ROOT, Scratch } from "./support.mjs";

const SOLVE = "solve case.json --method two-stage --start greedy --effort quick --threads 1".split(" ");

it("gives the local plan at 2 Mbit/s, and loses no task while over 4 MiB of data cross the link", async (context) => {
  const { expect } = context;
  const scratch = new Scratch(context);
  const spec = JSON.parse(readFileSync(join(ROOT, "data/teaching.json"), "utf8"));
  spec.mines[0].deposit.porphyry.realizations = 120;
  spec.realizations = { training: 120, heldOut: 0 };
  writeFileSync(scratch.path("case.json"), JSON.stringify(spec));
  const redis = await scratch.redis();
  const url = await scratch.slowLink(redis, 2e6);
  const worker = await scratch.worker(url);
  const [local, remote] = await Promise.all(
    [
      ["--out", "local"],
      ["--out", "remote", "--queue", url],
    ].map((more) => scratch.orebranch([...SOLVE, ...more]).ended),
  );
  expect([local, remote]).toMatchObject([{ code: 0 }, { code: 0 }]);
  expect(Number(/Fetched case .* ([\d.]+) MB/.exec(worker.log)[1])).toBeGreaterThan(4.2);
  expect(scratch.read("remote/plan.json")).toBe(scratch.read("local/plan.json"));
  expect(worker.log).not.toMatch(/Warning|is gone/);
  expect(worker.tasks("Began")).toEqual([...new Set(worker.tasks("Began"))]);
  expect(await redis.keys()).toEqual([]);
}, 180_000);
