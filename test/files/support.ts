import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import Papa from "papaparse";
import { afterAll } from "vitest";

export const sample = (name) => fileURLToPath(new URL(`../fixtures/v1/${name}`, import.meta.url));
export const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));
export const readCsv = (file) =>
  Papa.parse(readFileSync(file, "utf8"), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;

/** A folder that holds the sample's block model, and is deleted after the tests of the calling file. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "orebranch-test-"));
  copyFileSync(sample("model.csv"), join(folder, "model.csv"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const path = (...names) => join(folder, ...names);
  const write = (name, content) => {
    const isRaw = typeof content === "string" || Buffer.isBuffer(content);
    writeFileSync(path(name), isRaw ? content : JSON.stringify(content, null, 2));
    return path(name);
  };
  return { path, write };
}

/** Each realization's NPV from a ledger file alone, as a spreadsheet would sum it: not from its own cash totals. */
export function npvsFromLedger(file) {
  const rows = readCsv(file);
  const factors = new Map(
    rows.filter((row) => row.attribute === "discountFactor").map((row) => [row.period, row.value]),
  );
  const signs = { revenue: 1, cost: -1, investmentCost: -1 };
  const npvs = new Map();
  for (const { realization, period, attribute, value } of rows)
    npvs.set(
      realization,
      (npvs.get(realization) ?? 0) + (signs[attribute] ?? 0) * value * factors.get(period),
    );
  return npvs;
}
