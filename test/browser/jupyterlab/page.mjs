import { mkdirSync, writeFileSync } from "node:fs";
import { delimiter, join, relative } from "node:path";
import { ROOT } from "../../../workbook/dist/document.js";
import { withServer } from "../jupyter.mjs";
import { buildJupyterLab } from "./build.mjs";

/** The checks edit cells, and must not save them. */
const OVERRIDES = { "@jupyterlab/docmanager-extension:plugin": { autosave: false } };

/** Answers what JupyterLab asks of its Python package. Files and kernels come from the real server. */
async function answerForPackage(page, defaults) {
  const settings = defaults.map((plugin) => ({ ...plugin, raw: JSON.stringify(OVERRIDES[plugin.id] ?? {}) }));
  await page.route(/\/api\/(settings|workspaces|translations)/, (route) => {
    const [, service, id] = /\/api\/(\w+)\/?([^?]*)/.exec(decodeURIComponent(route.request().url()));
    if (route.request().method() === "PUT") return route.fulfill({ status: 204 });
    const answers = {
      settings: id ? settings.find((plugin) => plugin.id === id) : { settings },
      workspaces: id ? { data: {}, metadata: { id } } : { workspaces: { ids: [], values: [] } },
      translations: { data: {}, message: "" },
    };
    return route.fulfill({ status: answers[service] ? 200 : 404, json: answers[service] ?? {} });
  });
}

/** A window of JupyterLab. */
class Lab {
  constructor(page, version) {
    this.page = page;
    this.version = version;
    this.notebook = page.locator(".jp-NotebookPanel:visible");
  }

  async statusOf(link) {
    const headers = { authorization: `token ${new URL(this.page.url()).searchParams.get("token")}` };
    return (await this.page.request.get(link, { headers, maxRedirects: 0 })).status();
  }

  async open(path) {
    await this.page.evaluate(
      async (path) => {
        window.panel = await lab.commands.execute("docmanager:open", { path });
        await panel.revealed;
        await panel.sessionContext.ready;
        await panel.sessionContext.session.kernel.info;
      },
      relative(ROOT, path),
    );
  }

  /** Ends the kernel, and drops the changes. */
  close() {
    return this.page.evaluate(async () => {
      await panel.sessionContext.shutdown();
      panel.dispose();
    });
  }

  cells() {
    return this.page.evaluate(() => panel.model.toJSON().cells);
  }

  /** Types over the cells that differ, and adds the further ones. */
  edit(cells) {
    return this.page.evaluate((cells) => {
      const { sharedModel } = panel.model;
      for (const [position, { cell_type, metadata, source }] of cells.entries()) {
        const [cell, text] = [sharedModel.cells[position], [source].flat().join("")];
        if (!cell) sharedModel.addCell({ cell_type, metadata, source: text });
        else if (cell.source !== text) cell.setSource(text);
      }
    }, cells);
  }

  /** Runs the cells from one on, and resolves when they have ended. */
  runFrom(position) {
    return this.page.evaluate(async (position) => {
      lab.shell.activateById(panel.id);
      panel.content.activeCellIndex = position;
      await lab.commands.execute("notebook:run-all-below");
    }, position);
  }

  /** Saves the open notebook as pictures, a tall screen at a time. */
  async photograph(prefix) {
    const size = this.page.viewportSize();
    await this.page.setViewportSize({ ...size, height: 2000 });
    const scroller = this.notebook.locator(".jp-WindowedPanel-outer");
    await scroller.evaluate((node) => node.scrollTo(0, 0));
    for (let screen = 1, hasMoved = true; hasMoved; screen++) {
      await this.page.waitForTimeout(500);
      await this.notebook.screenshot({ path: `${prefix}-${screen}.png` });
      hasMoved = await scroller.evaluate((node) => {
        const before = node.scrollTop;
        const isAtEnd =
          [...node.querySelectorAll(".jp-Cell")].at(-1).getBoundingClientRect().bottom < innerHeight;
        node.scrollBy(0, node.clientHeight - 60);
        return !isAtEnd && node.scrollTop > before;
      });
    }
    await this.page.setViewportSize(size);
  }
}

/**
 * Runs `npm run lab` where it finds a `jupyter-lab`: Debian's Jupyter Server, which serves the bundled front end.
 * `use` gets a function that opens a window.
 */
export async function withJupyterLab(browser, scratch, use) {
  const { folder, version, settings } = await buildJupyterLab();
  const programs = join(scratch, "bin");
  mkdirSync(programs, { recursive: true });
  writeFileSync(join(programs, "jupyter-lab"), '#!/bin/sh\nexec jupyter-server "$@"\n', { mode: 0o755 });
  const env = { ...process.env, PATH: programs + delimiter + process.env.PATH };
  await withServer({ env, options: [`--ServerApp.extra_static_paths=${folder}`] }, async (address) => {
    address.pathname = "/static/lab.html";
    await use(async () => {
      const page = await browser.newPage({ viewport: { width: 1300, height: 900 } });
      page.setDefaultTimeout(180_000);
      await answerForPackage(page, settings);
      await page.goto(address.href);
      await page.waitForFunction(() => window.lab);
      return new Lab(page, version);
    });
  });
}
