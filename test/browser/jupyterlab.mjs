// Drives the real JupyterLab, as `npm run lab` starts it.
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { delimiter, join, relative } from "node:path";
import { ROOT } from "../../workbook/dist/document.js";
import { withServer } from "./jupyter.mjs";

/** The checks edit cells, and must not save them. */
const SETTINGS = {
  "docmanager-extension/plugin": { autosave: false },
  "apputils-extension/notification": { fetchNews: "false", checkForUpdates: false },
};

/** A window of JupyterLab. */
class Window {
  constructor(page) {
    this.page = page;
    this.notebook = page.locator(".jp-NotebookPanel:visible");
  }

  /** Loads the page, or loads it again. */
  async load(address = this.page.url()) {
    await this.page.goto(address);
    await this.page.waitForFunction(() => window.jupyterapp);
    this.version = await this.page.evaluate(() => jupyterapp.restored.then(() => jupyterapp.version));
  }

  async statusOf(link) {
    return (await this.page.request.get(link, { headers: { referer: this.page.url() } })).status();
  }

  async open(path) {
    await this.page.evaluate(
      async (path) => {
        window.panel = await jupyterapp.commands.execute("docmanager:open", { path });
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
      jupyterapp.shell.activateById(panel.id);
      panel.content.activeCellIndex = position;
      await jupyterapp.commands.execute("notebook:run-all-below");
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

/** `use` gets a function that opens a window. JUPYTERLAB may name the folder of the programs, if it is not on the PATH. */
export async function withJupyterLab(browser, use) {
  for (const [plugin, settings] of Object.entries(SETTINGS)) {
    const file = join(process.env.JUPYTER_CONFIG_DIR, "lab/user-settings/@jupyterlab", plugin);
    mkdirSync(join(file, ".."), { recursive: true });
    writeFileSync(`${file}.jupyterlab-settings`, JSON.stringify(settings));
  }
  const PATH = [process.env.JUPYTERLAB, process.env.PATH].filter(Boolean).join(delimiter);
  const options = [
    "--LabApp.expose_app_in_browser=True",
    // These would reach the internet.
    "--LabApp.extension_manager=readonly",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
  ];
  let windows = 0;
  await withServer({ env: { ...process.env, PATH }, options }, (address) => {
    assert.match(address.pathname, /^\/lab/, "Found no JupyterLab. Install it, or set JUPYTERLAB.");
    return use(async () => {
      const page = await browser.newPage({ viewport: { width: 1300, height: 900 } });
      page.setDefaultTimeout(180_000);
      page.on("dialog", (dialog) => dialog.accept());
      const opened = new Window(page);
      await opened.load(new URL(`/lab/workspaces/window-${++windows}${address.search}`, address).href);
      return opened;
    });
  });
}
