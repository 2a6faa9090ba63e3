import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { basename, dirname } from "node:path";

/** A solve that would take minutes. */
const LONG_CELL = `import { loadCase, solve } from "orebranch";
import { run } from "orebranch/notebook";
const large = await loadCase("case-study");
const stopped = await run((options) => solve(large, { ...options, effort: "thorough" }));`;

/** Resolves to the address, token included, that a starting Jupyter server prints. */
function addressOf(server) {
  return new Promise((resolve, reject) => {
    let log = "";
    server.stderr.on("data", (text) => {
      log += text;
      const address = /http:\/\/127\.0\.0\.1:\d+\/\?token=\w+(?=\s)/.exec(log);
      if (address) resolve(new URL(address[0]));
    });
    server.on("exit", () => reject(new Error(`Jupyter stopped:\n${log}`)));
  });
}

/** Adds a cell at the end of the open notebook, starts it, and returns its output area. */
async function startCell(page, code) {
  const position = await page.evaluate((text) => {
    const cell = Jupyter.notebook.insert_cell_at_bottom("code");
    cell.set_text(text);
    cell.execute();
    return Jupyter.notebook.ncells() - 1;
  }, code);
  return page.locator("#notebook .cell").nth(position).locator(".output");
}

const untilIdle = (page) => page.waitForFunction(() => !document.querySelector(".cell.running"));

async function checkCharts(page) {
  await page.click("#celllink");
  await page.click("#run_all_cells");
  await page.waitForSelector(".cell.running");
  await untilIdle(page);
  assert.deepEqual(await page.locator(".output_stderr").allTextContents(), []);
  await page.locator(".chart .main-svg .trace, .chart .main-svg image").first().waitFor();
  assert.equal(await page.locator(".chart:not(:has(.main-svg))").count(), 0, "every chart is interactive");
  const saved = await page.evaluate(() => JSON.stringify(Jupyter.notebook.toJSON()));
  assert(!saved.includes("plotly.js v"), "saving the notebook does not save Plotly in it");
}

async function checkInterrupt(page) {
  const job = await startCell(page, LONG_CELL);
  const queued = await startCell(page, 'console.log("queued")');
  await job.getByText("objective").waitFor();
  await page.click('button[data-jupyter-action="jupyter-notebook:interrupt-kernel"]');
  await job.getByText("interrupted").waitFor();
  await untilIdle(page);
  assert.equal(await queued.textContent(), "", "the queued cell is cancelled");
  // tslab cancels whatever arrives within 200 ms of a cancelled queue.
  await page.waitForTimeout(500);
  const after = await startCell(
    page,
    `const cpuBefore = process.cpuUsage();
    await new Promise((resolve) => setTimeout(resolve, 2000));
    console.log("kept", stopped.interrupted && stopped.objective > 0, "quiet", process.cpuUsage(cpuBefore).user < 1e6);`,
  );
  await untilIdle(page);
  await after.getByText(/kept|\d:\d+ -/).waitFor();
  assert.equal((await after.textContent()).trim(), "kept true quiet true");
}

/** Starts `npm run lab`'s server on loopback, and uses one notebook in the classic interface as a reader would. */
export async function checkLiveNotebook(browser, main, path) {
  const options = ["--no-browser", "--ip=127.0.0.1", ...(process.getuid?.() === 0 ? ["--allow-root"] : [])];
  const server = spawn(process.execPath, [main, "lab", "--notebooks", dirname(path), ...options], {
    stdio: ["ignore", "ignore", "pipe"],
  });
  const stopped = once(server, "exit");
  const page = await browser.newPage();
  page.setDefaultTimeout(180_000);
  try {
    const address = await addressOf(server);
    address.pathname = `/notebooks/${basename(path)}`;
    await page.goto(address.href);
    await page.waitForFunction(
      () => window.Jupyter?.notebook?.kernel?.info_reply?.implementation === "tslab",
    );
    await page.evaluate(() => Jupyter.notebook.set_autosave_interval(0));
    await page.waitForFunction(() =>
      [...document.querySelectorAll(".output img")].some((image) => image.naturalWidth > 0),
    );
    console.log(`ok  ${basename(path)}: its committed charts show before any cell is run`);
    await checkCharts(page);
    console.log(`ok  ${basename(path)}: runs in Jupyter, and draws its charts`);
    await checkInterrupt(page);
    console.log("ok  an interrupt stops a solve and its workers, and the kernel keeps its best plan");
  } finally {
    await page.close();
    server.kill();
    await stopped;
  }
}
