import assert from "node:assert/strict";
import { copyFileSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, join } from "node:path";
import { isError, nameOf, plainText, ROOT, readNotebook, textOf } from "../../workbook/dist/document.js";
import { requireTrueProse, withFacts } from "../../workbook/dist/facts.js";
import {
  requireMistakesRefused,
  requireRightAnswers,
  withAnswers,
  withMistakes,
} from "../../workbook/dist/solutions.js";
import { checkEdits } from "./edits.mjs";
import { AFTER_INTERRUPT, checkDollars, LONG_CELL, TOUR } from "./jupyter.mjs";
import { withJupyterLab } from "./jupyterlab.mjs";
import { checkFramedLabs } from "./labs.mjs";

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
  await lab.edit(withFacts(withMistakes(withAnswers(readNotebook(path)))).cells);
  await lab.runFrom(0);
  const cells = await lab.cells();
  assert.deepEqual(outputsOf(cells).filter(isError).map(plainText), [], path);
  requireRightAnswers({ path, cells });
  const mistakes = requireMistakesRefused({ path, cells });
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
  const labs = await checkFramedLabs(lab.notebook);
  if (process.env.SCREENSHOTS) await lab.photograph(join(process.env.SCREENSHOTS, nameOf(path)));
  const seconds = Math.round((Date.now() - started) / 1000);
  console.log(
    `ok  ${basename(path)} in JupyterLab ${lab.version}: ${charts} charts, ${links} links, ${labs} labs, ${exercises} exercises, ${mistakes} mistakes (${seconds} s)`,
  );
}

async function checkInterrupt(lab) {
  const interrupt = lab.notebook.locator('[data-command="notebook:interrupt-kernel"]');
  const append = async (...sources) => {
    const before = await lab.cells();
    await lab.edit([...before, ...sources.map(codeCell)]);
    await lab.runFrom(before.length);
    return (await lab.cells()).slice(before.length).map((cell) => cell.outputs.map(plainText).join(""));
  };
  const interruptAt = async (text, ...sources) => {
    const running = append(...sources);
    await lab.notebook.locator(".jp-OutputArea").getByText(text).last().waitFor({ state: "attached" });
    assert.equal(await lab.page.evaluate(() => panel.sessionContext.session.kernel.status), "busy");
    await interrupt.click();
    return running;
  };
  // The blocking cell comes first, since ending it must not cost the kernel its later interrupts.
  assert.match((await interruptAt("looping", 'console.log("looping"); for (;;);'))[0], /Interrupted/);
  const [, job, queued] = await interruptAt("objective", "1", LONG_CELL, 'console.log("queued")');
  assert.match(job, /interrupted/);
  assert.equal(queued, "", "the queued cell is cancelled");
  assert.deepEqual(await append(AFTER_INTERRUPT), ["kept true quiet true\n"]);

  const bare = 'console.log("solving"); await solve(large, { effort: "thorough" }); console.log("went on");';
  assert.deepEqual(await interruptAt("solving", `await null; ${bare}`), ["solving\nInterrupted."]);
  const later = await append("await new Promise((resolve) => setTimeout(resolve, 5000));", AFTER_INTERRUPT);
  assert.deepEqual(later, ["", "kept true quiet true\n"], "an abandoned cell neither works nor prints");
  console.log("ok  JupyterLab shows a busy kernel, and interrupts an endless loop, a job and a bare solve");
}

/** A saved copy, since a reload reads the file. */
async function checkReload(lab) {
  const path = join(ROOT, "notebooks", "reloaded.ipynb");
  copyFileSync(TOUR, path);
  try {
    await lab.open(path);
    const section = `import { loadCase, plotBlocks } from "orebranch";
      show(plotBlocks(await loadCase("teaching"), { at: 262.5 }));`;
    await lab.edit([...(await lab.cells()), codeCell(section)]);
    await lab.runFrom(0);
    await lab.page.evaluate(() => panel.context.save());
    await lab.load();
    await lab.open(path);
    const charts = chartsIn(await lab.cells());
    await lab.page.waitForFunction(
      (charts) => panel.node.querySelectorAll(".chart:has(.main-svg)").length === charts,
      charts,
    );
    await checkHover(lab.notebook.locator(".chart").last());
    await lab.close();
  } finally {
    rmSync(path);
  }
  console.log("ok  after a reload the charts are live, and a section answers beside the pointer");
}

/** The grade is that of this block in notebook 1's first table. */
async function checkHover(chart) {
  const position = await chart.evaluate(({ _fullLayout: { xaxis, yaxis } }) => ({
    x: xaxis._offset + xaxis.l2p(262.5) + 3,
    y: yaxis._offset + yaxis.l2p(30) + 3,
  }));
  await chart.hover({ position });
  const frame = await chart.boundingBox();
  const [x, y] = [frame.x + position.x, frame.y + position.y];
  if (process.env.SCREENSHOTS)
    await chart.page().screenshot({ path: join(process.env.SCREENSHOTS, "hover.png") });
  const label = chart.locator(".hovertext");
  assert.equal(await label.textContent(), "Copper (%): 0.881x 262.5, y 262.5, z 30");
  const box = await label.boundingBox();
  assert(
    Math.min(Math.abs(box.x - x), Math.abs(box.x + box.width - x)) < 20,
    "the label is beside the pointer",
  );
  assert(Math.abs(box.y + box.height / 2 - y) < 20, "and level with it");
}

async function checkManual(lab) {
  await lab.notebook.getByRole("link", { name: "manual" }).click();
  await lab.page.locator(".jp-MarkdownViewer h1", { hasText: "The library" }).waitFor();
  assert.equal(await lab.page.locator(".jp-FileEditor").count(), 0);
  console.log("ok  JupyterLab opens a link to the manual as a page");
}

/** Runs the tour of the helpers, and each notebook with its worked solutions, in up to two windows of JupyterLab 4. */
export async function checkJupyterLab(browser, scratch, paths) {
  // The later notebooks take longest, so they start first.
  const waiting = [...paths, TOUR];
  await withJupyterLab(browser, async (openWindow) => {
    const takeTurns = async () => {
      const lab = await openWindow();
      while (waiting.length > 0) {
        const path = waiting.pop();
        await checkNotebook(lab, path);
        await checkEdits(lab, path, scratch);
        if (path === TOUR) {
          await checkInterrupt(lab);
          await checkManual(lab);
        }
        await lab.close();
        if (path === TOUR) await checkReload(lab);
      }
      await lab.page.close();
    };
    await Promise.all(Array.from({ length: Math.min(2, availableParallelism()) }, takeTurns));
  });
}
