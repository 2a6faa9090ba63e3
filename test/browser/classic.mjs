import assert from "node:assert/strict";
import { relative } from "node:path";
import { ROOT, readNotebook } from "../../workbook/dist/document.js";
import { AFTER_INTERRUPT, checkDollars, LONG_CELL, TOUR, withServer } from "./jupyter.mjs";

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
  assert.deepEqual(await page.locator(".output_stderr, .output_error").allTextContents(), []);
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
  await job.getByText("interrupted, keeping").waitFor();
  await untilIdle(page);
  assert.equal(await queued.textContent(), "", "the queued cell is cancelled");
  const after = await startCell(page, AFTER_INTERRUPT);
  await untilIdle(page);
  await after.getByText(/kept|\d:\d+ -/).waitFor();
  assert.equal((await after.textContent()).trim(), "kept true quiet true");
}

/** Uses `npm run lab` and the tour of the helpers in Notebook 6, as a reader would. */
export async function checkClassicNotebook(browser) {
  await withServer({}, async (address) => {
    const page = await browser.newPage();
    page.setDefaultTimeout(180_000);
    await page.goto(address.href);
    await page.locator(".item_name", { hasText: "01-loading-simulations.ipynb" }).waitFor();
    console.log("ok  Notebook 6 opens on the list of notebooks");

    await page.goto(new URL(`/notebooks/${relative(ROOT, TOUR)}`, address).href);
    await page.waitForFunction(
      () => window.Jupyter?.notebook?.kernel?.info_reply?.implementation === "tslab",
    );
    await page.evaluate(() => Jupyter.notebook.set_autosave_interval(0));
    await page.waitForFunction(() =>
      [...document.querySelectorAll(".output img")].some((image) => image.naturalWidth > 0),
    );
    const manual = await page.getByRole("link", { name: "manual" }).evaluate((link) => link.href);
    const followed = await page.request.get(manual, { headers: { referer: page.url() } });
    assert.match(await followed.text(), /^# The library/);
    console.log("ok  Notebook 6 shows committed charts, and follows a link to the manual");

    await checkCharts(page);
    await checkDollars(page.locator(".text_cell_render, .output_markdown"), readNotebook(TOUR).cells);
    console.log("ok  Notebook 6 runs the cells, draws their charts, and tells money from formulas");
    await checkInterrupt(page);
    console.log("ok  Notebook 6 interrupts a solve and its workers, and the kernel keeps its best plan");
    await page.close();
  });
}
