// Checks the workbook with real Jupyter and real Chromium. Arguments choose notebooks, as for `npm start`,
// and `--only` one of the parts below.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { parseArgs } from "node:util";
import { chromium } from "playwright-core";
import { findNotebooks, ROOT } from "../../workbook/dist/document.js";
import { checkClassicNotebook } from "./classic.mjs";
import { MAIN } from "./jupyter.mjs";
import { checkJupyterLab } from "./lab.mjs";
import { checkLabFiles } from "./labs.mjs";
import { checkWithNbconvert } from "./nbconvert.mjs";
import { checkPages } from "./pages.mjs";
import { checkReports } from "./report.mjs";

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const found =
    process.env.CHROMIUM ??
    names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  assert(found, "Found no Chromium on the PATH. Install it, or set CHROMIUM to its path.");
  return found;
}

const { values, positionals: choices } = parseArgs({
  options: { only: { type: "string" } },
  allowPositionals: true,
});
const folder = join(ROOT, "notebooks");
const notebooks = findNotebooks(folder, choices);
const scratch = mkdtempSync(join(tmpdir(), "orebranch-browser-"));
// The user's Jupyter settings and trusted notebooks neither affect the checks nor are touched by them.
for (const kind of ["CONFIG", "DATA", "RUNTIME"]) process.env[`JUPYTER_${kind}_DIR`] = join(scratch, kind);

const PARTS = {
  async pages(browser) {
    const out = join(scratch, "pages");
    execFileSync(process.execPath, [MAIN, "start", ...choices, "--out", out], { stdio: "inherit" });
    await checkPages(browser, out, notebooks.length, choices.length > 0);
  },
  report: (browser) => checkReports(browser, scratch),
  labs: (browser) => checkLabFiles(browser, scratch),
  lab: (browser) => checkJupyterLab(browser, scratch, notebooks),
  classic: checkClassicNotebook,
  nbconvert: () => checkWithNbconvert(notebooks),
};
const parts = values.only ? [values.only] : Object.keys(PARTS);
assert(parts[0] in PARTS, `--only takes one of: ${Object.keys(PARTS).join(", ")}.`);

console.log(`Checking ${notebooks.length} notebooks in ${folder}`);
const browser = await chromium.launch({
  executablePath: findChromium(),
  args: ["--enable-unsafe-swiftshader", "--disable-quic"],
});
try {
  for (const part of parts) await PARTS[part](browser);
} finally {
  await browser.close();
  rmSync(scratch, { recursive: true, force: true });
}
