import assert from "node:assert/strict";
import { availableParallelism } from "node:os";
import { basename, join } from "node:path";
import { nameOf, plainText, readNotebook, textOf } from "../../workbook/dist/document.js";
import { requireTrueProse, withFacts } from "../../workbook/dist/facts.js";
import { requireRightAnswers, withAnswers } from "../../workbook/dist/solutions.js";
import { AFTER_INTERRUPT, checkDollars, LONG_CELL, TOUR } from "./jupyter.mjs";
import { withJupyterLab } from "./jupyterlab/page.mjs";

const codeCell = (source) => ({ cell_type: "code", metadata: {}, source });
const outputsOf = (cells) => cells.flatMap(({ outputs }) => outputs ?? []);
const chartsIn = (cells) => outputsOf(cells).filter(({ data }) => data?.["image/svg+xml"]).length;

async function checkMarkdown(lab) {
  await checkDollars(lab.notebook.locator(".jp-RenderedMarkdown"), await lab.cells());
  assert.equal(await lab.notebook.locator("mjx-merror").count(), 0, "every formula is typeset");
}

/** JupyterLab points each relative link at the server's copy of the file. */
async function checkLinks(lab) {
  const links = await lab.notebook
    .locator(".jp-RenderedMarkdown a[href]:not(.jp-InternalAnchorLink)")
    .evaluateAll((anchors) =>
      anchors.map(({ href }) => href).filter((href) => href.startsWith(location.origin)),
    );
  for (const link of links) {
    assert.match(link, /\/files\//);
    assert.equal(await lab.statusOf(link), 200, link);
  }
  return links.length;
}

/** Before any cell is run the notebook is not trusted, and shows the static images. */
async function checkAsCommitted(lab) {
  const charts = chartsIn(await lab.cells());
  assert(charts > 0, 'the notebook needs "npm run refresh"');
  await lab.page.waitForFunction(
    (charts) =>
      [...panel.node.querySelectorAll(".jp-OutputArea img")].filter((image) => image.naturalWidth > 0)
        .length === charts,
    charts,
  );
  await checkMarkdown(lab);
}

/** Gives every check an absurd answer. A check that cannot fail would teach nothing. */
async function checkHints(lab, cells) {
  const checks = cells.map(({ source }) => textOf(source)).filter((source) => source.startsWith("check("));
  const wrong = checks.map((source) =>
    source.replaceAll(new RegExp(`(?<=[( ])${/\((\w+)/.exec(source)[1]}(?=[,)])`, "g"), "-987654321 as any"),
  );
  await lab.edit([...cells, codeCell(wrong.join("\n"))]);
  await lab.runFrom(cells.length);
  const said = outputsOf((await lab.cells()).slice(cells.length)).map(plainText);
  assert.deepEqual(
    said.map((text) => text.replace(/(?<=Hint: )\S.*/, "")),
    checks.map(() => "Not yet. Hint: "),
  );
  return checks.length;
}

async function checkNotebook(lab, path) {
  const started = Date.now();
  await lab.open(path);
  await checkAsCommitted(lab);
  await lab.edit(withFacts(withAnswers(readNotebook(path))).cells);
  await lab.runFrom(0);
  const cells = await lab.cells();
  assert.deepEqual(
    outputsOf(cells)
      .filter(({ name }) => name === "stderr")
      .map(plainText),
    [],
    path,
  );
  requireRightAnswers({ path, cells });
  requireTrueProse({ path, cells });
  const charts = chartsIn(cells);
  await lab.page.waitForFunction(
    (charts) => panel.node.querySelectorAll(".chart:has(.main-svg)").length === charts,
    charts,
  );
  assert(!JSON.stringify(cells).includes("plotly.js v"), "saving the notebook does not save Plotly in it");
  await checkMarkdown(lab);
  const links = await checkLinks(lab);
  const exercises = await checkHints(lab, cells);
  if (process.env.SCREENSHOTS) await lab.photograph(join(process.env.SCREENSHOTS, nameOf(path)));
  const seconds = Math.round((Date.now() - started) / 1000);
  console.log(
    `ok  ${basename(path)} in JupyterLab ${lab.version}: ${charts} charts, ${links} links, ${exercises} exercises (${seconds} s)`,
  );
}

async function checkInterrupt(lab) {
  const interrupt = lab.notebook.locator('[data-command="notebook:interrupt-kernel"]');
  const append = async (...sources) => {
    const before = await lab.cells();
    await lab.edit([...before, ...sources.map(codeCell)]);
    await lab.runFrom(before.length);
    // tslab cancels whatever arrives within 200 ms of a cancelled queue.
    await lab.page.waitForTimeout(500);
    return (await lab.cells()).slice(before.length).map((cell) => cell.outputs.map(plainText).join(""));
  };
  const interruptAt = async (text, ...sources) => {
    const running = append(...sources);
    await lab.notebook.locator(".jp-OutputArea").getByText(text).waitFor({ state: "attached" });
    await interrupt.click();
    return running;
  };
  const [job, queued] = await interruptAt("objective", LONG_CELL, 'console.log("queued")');
  assert.match(job, /interrupted/);
  assert.equal(queued, "", "the queued cell is cancelled");
  assert.match((await interruptAt("looping", 'console.log("looping"); for (;;);'))[0], /Interrupted/);
  assert.deepEqual(await append(AFTER_INTERRUPT), ["kept true quiet true\n"]);
  console.log("ok  JupyterLab interrupts a solve and an endless loop, and the kernel keeps its best plan");
}

async function checkManual(lab) {
  await lab.notebook.getByRole("link", { name: "manual" }).click();
  await lab.page.locator(".jp-MarkdownViewer h1", { hasText: "The library" }).waitFor();
  console.log("ok  JupyterLab opens a link to the manual");
}

/** Runs the tour of the helpers, and each notebook with its worked solutions, in up to two windows of JupyterLab 4. */
export async function checkJupyterLab(browser, scratch, paths) {
  // The later notebooks take longest, so they start first.
  const waiting = [...paths, TOUR];
  await withJupyterLab(browser, scratch, async (openWindow) => {
    const takeTurns = async () => {
      const lab = await openWindow();
      while (waiting.length > 0) {
        const path = waiting.pop();
        await checkNotebook(lab, path);
        if (path === TOUR) {
          await checkInterrupt(lab);
          await checkManual(lab);
        }
        await lab.close();
      }
      await lab.page.close();
    };
    await Promise.all(Array.from({ length: Math.min(2, availableParallelism()) }, takeTurns));
  });
}
