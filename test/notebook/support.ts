import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { onTestFinished } from "vitest";

/** A scratch copy of the fixture notebooks, in which cells can import the project's packages. */
export function scratchNotebooks() {
  const folder = mkdtempSync(join(tmpdir(), "orebranch-notebooks-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  cpSync("test/notebook/fixtures", folder, { recursive: true });
  symlinkSync(resolve("node_modules"), join(folder, "node_modules"), "junction");
  return folder;
}

export function codeCell(source, ...tags) {
  return { cell_type: "code", metadata: { tags }, source };
}

export function writeNotebook(path, cells) {
  writeFileSync(path, JSON.stringify({ cells }));
}

export function workbook(args, env = {}) {
  const main = resolve("workbook/dist/main.js");
  return spawnSync(process.execPath, [main, ...args], { encoding: "utf8", env: { ...process.env, ...env } });
}
