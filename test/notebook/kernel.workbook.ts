import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { Kernel } from "../../workbook/dist/client";
import { scratchNotebooks } from "./support";

let kernel: Kernel;

async function runCell(code, onText = (_text) => {}) {
  let text = "";
  const succeeded = await kernel.execute(code, ({ content }) => {
    const piece = content.text ?? content.traceback?.join("\n") ?? content.data["text/plain"];
    text += piece;
    onText(piece);
  });
  return { succeeded, text };
}

beforeAll(async () => {
  kernel = await Kernel.start("test/notebook/fixtures");
  await runCell(`import { run } from "orebranch/notebook";
    import { setTimeout as sleep } from "node:timers/promises";
    const effort = 2;`);
});
afterAll(() => kernel.stop());

it("delivers every line of a burst", async () => {
  const { text } = await runCell("for (let line = 0; line < 5000; line++) console.log(line);");
  expect(text.trim().split("\n").map(Number)).toEqual([...Array(5000).keys()]);
});

it("finds an earlier cell's variable in a shorthand property", async () => {
  await runCell("let seed = 1;");
  const { text } = await runCell("({ seed } = { seed: 3 }); console.log(JSON.stringify({ seed, effort }));");
  expect(text).toBe('{"seed":3,"effort":2}\n');
});

it("checks the helpers' types in cells", async () => {
  const { succeeded, text } = await runCell("await run(5);");
  expect(succeeded).toBe(false);
  expect(text).toMatch(/not assignable/);
});

it.each(["message", "signal"])("stops a cell's jobs on a %s, and keeps their results", async (mode) => {
  const cell = `const search = () => run(async ({ signal, onProgress }) => {
      while (!signal.aborted) { onProgress({ stage: "annealing", fraction: 0.25 }); await sleep(5); }
      return "best";
    });
    const kept = [await search(), await search()];`;
  let isSent = false;
  const { succeeded, text } = await runCell(cell, (piece) => {
    if (isSent || !piece.includes("25% · annealing")) return;
    isSent = true;
    kernel.interrupt(mode);
  });
  expect(text).toContain("interrupted");
  expect(succeeded).toBe(false);
  const next = await runCell("console.log(kept.join(), await run(({ signal }) => signal.aborted));");
  expect(next.text).toMatch(/best,best false/);
});

it.each([
  [
    "a job that ignores its signal",
    "message",
    `await run(async () => { console.log("busy"); await sleep(1e6); });`,
  ],
  ["an endless loop", "message", `console.log("busy"); for (;;);`],
  ["an endless loop before an await", "message", `console.log("busy"); while (Date.now()); await null;`],
  ["an endless loop", "signal", `console.log("busy"); for (;;);`],
])("survives interrupts of %s by %s", async (_, mode, cell) => {
  let timer: NodeJS.Timeout;
  const { succeeded, text } = await runCell(cell, (piece) => {
    if (piece.includes("busy")) timer = setInterval(() => kernel.interrupt(mode), 300);
    if (/interrupted/i.test(piece)) clearInterval(timer);
  });
  expect([succeeded, /interrupted/i.test(text)]).toEqual([false, true]);
  expect((await runCell("effort + 1")).text).toBe("3\n");
});

it.each(["message", "signal"])("still stops a job on a %s after a blocking cell was ended", async (mode) => {
  await runCell('console.log("busy"); for (;;);', (piece) => piece.includes("busy") && kernel.interrupt());
  const job = `await run(async ({ signal }) => { console.log("busy"); while (!signal.aborted) await sleep(5); });`;
  const { text } = await runCell(job, (piece) => piece.includes("busy") && kernel.interrupt(mode));
  expect(text).toContain("keeps the best");
});

it("lets an abandoned cell go no further, even inside a function of an earlier cell", async () => {
  await runCell('async function twice() { console.log("busy"); await sleep(500); console.log("went on"); }');
  await runCell("await twice();", (piece) => piece.includes("busy") && kernel.interrupt());
  expect(await runCell("await sleep(1000);")).toEqual({ succeeded: true, text: "" });
});

it.each([
  ["const tonnes: number = []", "CompileError", /^Line 1: [^\n]*$/],
  ["(null as any).tonnes", "TypeError", /^TypeError: Cannot read[^\n]*$/],
  [
    'await require("orebranch").loadCase("nowhere.json")',
    "InputError",
    /^nowhere\.json: There is no such[^\n]*$/,
  ],
])("reports the error of %s without a stack", async (code, ename, shown) => {
  const published = [];
  const reply = await kernel.request("execute_request", { code }, (message) => published.push(message));
  expect(published.map(({ type }) => type)).toEqual(["status", "execute_input", "error", "status"]);
  const { content } = published[2];
  expect(reply.content).toMatchObject({ status: "error", ...content, ename });
  expect(content.traceback.join("\n")).toMatch(shown);
  expect(content.traceback[0]).toContain(content.evalue);
});

it.each([
  [true, "aborted"],
  [false, "ok"],
])("with stop_on_error %s, gives the cell after a failure the status %s", async (stop_on_error, status) => {
  const replies = await Promise.all(
    ["throw new Error();", "1"].map((code) => kernel.request("execute_request", { code, stop_on_error })),
  );
  expect(replies.map(({ content }) => content.status)).toEqual(["error", status]);
});

it("is busy until the last queued cell ends, whatever else is asked meanwhile", async () => {
  const states = [];
  const ask = (type, content) =>
    kernel.request(type, content, ({ content }) => states.push(content.execution_state ?? content.text));
  await Promise.all([
    ask("execute_request", { code: "await sleep(300); console.log('first');" }),
    ask("execute_request", { code: "await sleep(300); console.log('second');" }),
    ask("kernel_info_request", {}),
  ]);
  const said = states.filter(Boolean);
  expect(["first\n", "second\n"].map((text) => said[said.indexOf(text) - 1])).toEqual(["busy", "busy"]);
  expect(said.at(-1)).toBe("idle");
});

it("answers a request for its history", async () => {
  await runCell("effort * 7");
  const { content } = await kernel.request("history_request", { hist_access_type: "tail", n: 1 });
  expect(content.history).toEqual([[0, expect.any(Number), "effort * 7"]]);
});

it.each(["const answer = mill;", "const answer = (5 +;", "const answer = JSON.parse('');"])(
  "does not check the previous answer after %s",
  async (mistake) => {
    const checked = async () => (await runCell('check(answer, { expected: 5, hint: "" });')).text;
    await runCell('import { check } from "orebranch/notebook"; const answer = 5;');
    expect(await checked()).toBe("Correct.");
    await runCell(mistake);
    expect(await checked()).toMatch(/^The cell that sets answer failed/);
  },
);

it("ignores an interrupt while it is idle", async () => {
  await kernel.interrupt();
  expect(await runCell("await sleep(10); effort")).toEqual({ succeeded: true, text: "2\n" });
});

it("reports a dead kernel instead of waiting for it", async () => {
  await expect(runCell("process.exit(3);")).rejects.toThrow("The kernel died (exit code 3)");
});

it("outlives a change to the packages, and ends when it is asked to", async () => {
  const folder = scratchNotebooks();
  const describePackage = (version) =>
    writeFileSync(join(folder, "own/package.json"), JSON.stringify({ version }));
  mkdirSync(join(folder, "own"));
  writeFileSync(join(folder, "own/index.ts"), "export type Grade = number;");
  describePackage("1.0.0");
  await kernel.stop();
  kernel = await Kernel.start(folder);
  await runCell('import type { Grade } from "./own"; const grade: Grade = 1;');
  describePackage("2.0.0");
  writeFileSync(join(folder, "own.ts"), "export type Grade = number;");
  expect((await runCell("await new Promise((resolve) => setTimeout(resolve, 1000));")).text).toBe("");
  expect(await runCell("grade + 1")).toEqual({ succeeded: true, text: "2\n" });
  expect(await kernel.shutDown()).toBe(0);
});
