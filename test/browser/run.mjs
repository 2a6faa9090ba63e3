// Checks the workbook with real Jupyter and real Chromium. Arguments choose notebooks, as for `npm start`.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { findNotebooks, ROOT } from "../../dist/notebook/workbook/document.js";
import { checkLiveNotebook } from "./live.mjs";
import { checkWithNbconvert } from "./nbconvert.mjs";
import { checkPages } from "./pages.mjs";

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const found =
    process.env.CHROMIUM ??
    names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  assert(found, "Found no Chromium on the PATH. Install it, or set CHROMIUM to its path.");
  return found;
}

const choices = process.argv.slice(2);
const folder = join(ROOT, "notebooks");
const notebooks = findNotebooks(folder, choices);
const main = join(ROOT, "dist/notebook/workbook/main.js");
const scratch = mkdtempSync(join(tmpdir(), "orebranch-browser-"));
// The user's Jupyter settings and trusted notebooks neither affect the checks nor are touched by them.
for (const kind of ["CONFIG", "DATA", "RUNTIME"]) process.env[`JUPYTER_${kind}_DIR`] = join(scratch, kind);

console.log(`Checking ${notebooks.length} notebooks in ${folder}`);
const browser = await chromium.launch({
  executablePath: findChromium(),
  args: ["--enable-unsafe-swiftshader", "--disable-quic"],
});
try {
  const out = join(scratch, "pages");
  execFileSync(process.execPath, [main, "start", ...choices, "--notebooks", folder, "--out", out], {
    stdio: "inherit",
  });
  await checkPages(browser, out, notebooks.length);
  await checkLiveNotebook(browser, main, notebooks[0]);
  checkWithNbconvert(notebooks);
} finally {
  await browser.close();
  rmSync(scratch, { recursive: true, force: true });
}
