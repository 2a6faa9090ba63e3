// Runs the built command as a user would, on data found through OREBRANCH_DATA.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export function outsideData(...parts) {
  if (process.env.OREBRANCH_DATA) return join(process.env.OREBRANCH_DATA, ...parts);
  console.error("Set OREBRANCH_DATA to the folder that holds minelib/ and pits/.");
  process.exit(2);
}

export const orebranch = (...args) => orebranchIn(ROOT, ...args);

/** The JSON of the command in a built clone, with the seconds that the whole process took. */
export function orebranchIn(clone, ...args) {
  const main = join(clone, "dist/cli/main.js");
  const began = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, [main, ...args, "--json"], {
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(`orebranch ${args.join(" ")} failed:\n${stderr}`);
  return { ...JSON.parse(stdout), seconds: (performance.now() - began) / 1000 };
}

export const printRow = (...cells) => console.log(`| ${cells.join(" | ")} |`);

export function printHead(title, ...columns) {
  console.log(`\n### ${title}\n`);
  printRow(...columns);
  printRow(...columns.map((_, index) => (index === 0 ? "---" : "---:")));
}

export const whole = (value) => Math.round(value).toLocaleString("en-US");

/** Runs the named parts of a benchmark, or all of them. */
export async function runParts(parts, names) {
  const unknown = names.filter((name) => !Object.hasOwn(parts, name));
  if (unknown.length > 0) {
    console.error(`Unknown: ${unknown.join(", ")}. Choose from: ${Object.keys(parts).join(", ")}.`);
    process.exit(2);
  }
  for (const name of names.length > 0 ? names : Object.keys(parts)) await parts[name]();
}
