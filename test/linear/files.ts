import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

export const MAIN = join(__dirname, "../../dist/cli/main.js");

const folder = mkdtempSync(join(tmpdir(), "orebranch-linear-"));
afterAll(() => rmSync(folder, { recursive: true }));

export const scratch = (name) => join(folder, name);

export function save(name, content) {
  writeFileSync(scratch(name), content);
  return scratch(name);
}

export function orebranch(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, ...args, "--json"], {
    encoding: "utf8",
  });
  return { status, stderr, ...(stdout && JSON.parse(stdout)) };
}
