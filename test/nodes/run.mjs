// Checks that one seed gives the same plan file on every supported Node. It fetches the other versions from npm.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const MAJORS = [20, 22, 24];
const root = fileURLToPath(new URL("../..", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "orebranch-nodes-"));
const run = (file, args) => execFileSync(file, args, { cwd: folder, encoding: "utf8", stdio: "pipe" });

/** The teaching case made small, with a power in a formula and a price that wanders. */
function tinyCase() {
  const spec = JSON.parse(readFileSync(join(root, "data/teaching.json"), "utf8"));
  Object.assign(spec.mines[0].deposit.porphyry, {
    realizations: 10,
    grid: [11, 11, 5],
    blockSize: [50, 50, 36],
    structures: [{ sill: 1, range: [300, 300, 400] }],
  });
  Object.assign(spec, { periods: 6, realizations: { training: 6, heldOut: 4 } });
  spec.branching.minScenarios = 2;
  spec.prices.copperPrice = { start: 8000, longRun: 8000, volatility: 0.2, reversion: 0.3 };
  spec.locations.find(({ name }) => name === "mill").cost = "60 * pow(tonnes, 0.92)";
  return spec;
}

try {
  const own = Number.parseInt(process.versions.node, 10);
  const others = MAJORS.filter((major) => major !== own);
  const binaries = `node-${process.platform === "darwin" && process.arch === "arm64" ? "bin-" : ""}${process.platform}-${process.arch}`;
  writeFileSync(join(folder, "package.json"), "{}");
  run("npm", [
    "install",
    "--ignore-scripts",
    "--no-audit",
    ...others.map((major) => `node${major}@npm:${binaries}@${major}`),
  ]);
  writeFileSync(join(folder, "case.json"), JSON.stringify(tinyCase()));

  const nodes = [
    process.execPath,
    ...others.map((major) => join(folder, `node_modules/node${major}/bin/node`)),
  ];
  const results = nodes.map((node, index) => {
    const orebranch = (...args) => run(node, [join(root, "dist/cli/main.js"), ...args]);
    orebranch("solve", "case.json", "--effort", "quick", "--out", `out${index}`);
    orebranch("solve", "case.json", "--method", "adaptive", "--effort", "quick", "--out", `reacting${index}`);
    const reacting = readFileSync(join(folder, `reacting${index}`, "plan.json"), "utf8");
    const { warnings } = JSON.parse(orebranch("evaluate", "case.json", "out0/plan.json", "--json"));
    const [plan, ledger] = ["plan.json", "ledger.csv"].map((name) =>
      readFileSync(join(folder, `out${index}`, name), "utf8"),
    );
    return { version: run(node, ["--version"]).trim(), plan, reacting, ledger, warnings };
  });
  for (const { version, plan, reacting, ledger, warnings } of results.slice(1)) {
    assert.ok(plan === results[0].plan, `Node ${version} wrote another plan.json`);
    assert.ok(reacting === results[0].reacting, `Node ${version} wrote another adaptive plan`);
    assert.ok(ledger === results[0].ledger, `Node ${version} wrote another ledger.csv`);
    assert.deepEqual(warnings, results[0].warnings, `Node ${version} disowns the first plan`);
  }
  console.log(
    `The same plan.json and ledger.csv on Node ${results.map(({ version }) => version).join(", ")}.`,
  );
} finally {
  rmSync(folder, { recursive: true, force: true });
}
