// What the checks of JupyterLab and of the classic Notebook share.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { PLAIN_DOLLAR, withPlainDollars } from "../../dist/notebook/dollars.js";
import { ROOT, textOf } from "../../workbook/dist/document.js";

export const MAIN = join(ROOT, "workbook/dist/main.js");
export const TOUR = join(ROOT, "test/notebook/fixtures/01-tour.ipynb");

/** A solve that would take minutes. */
export const LONG_CELL = `import { loadCase, solve } from "orebranch";
import { run } from "orebranch/notebook";
const large = await loadCase("teaching");
const stopped = await run((options) => solve(large, { ...options, effort: "thorough" }));`;

/** After an interrupt of the long cell, prints "kept true quiet true". */
export const AFTER_INTERRUPT = `const cpuBefore = process.cpuUsage();
await new Promise((resolve) => setTimeout(resolve, 2000));
console.log("kept", stopped.interrupted && stopped.objective > 0, "quiet", process.cpuUsage(cpuBefore).user < 1e6);`;

/** Resolves to the address, token included, that a starting Jupyter server prints. */
function addressOf(server) {
  return new Promise((resolve, reject) => {
    let log = "";
    server.stderr.on("data", (text) => {
      log += text;
      const address = /http:\/\/127\.0\.0\.1:\d+\/\S*\?token=\w+(?=\s)/.exec(log);
      if (address) resolve(new URL(address[0]));
    });
    server.on("exit", () => reject(new Error(`Jupyter stopped:\n${log}`)));
  });
}

/** Starts `npm run lab`'s server on loopback, and stops it once `use` is done with its address. */
export async function withServer({ env = process.env, options = [] }, use) {
  const local = ["--no-browser", "--ip=127.0.0.1", ...(process.getuid?.() === 0 ? ["--allow-root"] : [])];
  const server = spawn(process.execPath, [MAIN, "lab", ...local, ...options], {
    env,
    stdio: ["ignore", "ignore", "pipe"],
  });
  const stopped = once(server, "exit");
  try {
    await use(await addressOf(server));
  } finally {
    server.kill();
    await stopped;
  }
}

/** The Markdown of a notebook's cells and outputs. */
function markdownOf(cells) {
  return cells.flatMap(({ cell_type, source, outputs = [] }) =>
    cell_type === "markdown" ? textOf(source) : outputs.map(({ data }) => textOf(data?.["text/markdown"])),
  );
}

/**
 * Waits until the elements show each plain dollar sign of the cells' Markdown, and no other. One that is taken for
 * a formula vanishes, and a formula that is not typeset leaves two too many.
 */
export async function checkDollars(elements, cells) {
  const plain = markdownOf(cells).map(withPlainDollars).join("").split(PLAIN_DOLLAR).length - 1;
  const expected = "$".repeat(plain);
  const shownIn = (nodes) =>
    nodes
      .map((node) => {
        const copy = node.cloneNode(true);
        for (const other of copy.querySelectorAll("code, script, .MathJax, mjx-container")) other.remove();
        return copy.textContent.replace(/[^$\\]/g, "");
      })
      .join("");
  for (let tries = 0; tries < 120 && (await elements.evaluateAll(shownIn)) !== expected; tries++) {
    await elements.page().waitForTimeout(500);
  }
  assert.equal(await elements.evaluateAll(shownIn), expected, "dollar signs and backslashes in the Markdown");
}
