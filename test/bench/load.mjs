// Times the loading of large block models, each in a process of its own, and prints a Markdown table.
// Usage, after `npm run build`: node test/bench/load.mjs [columns|rows|gslib ...] [BLOCKS ...]
import { execFileSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import seedrandom from "seedrandom";

const REALIZATIONS = Array.from({ length: 20 }, (_, index) => index + 1);
const SIDE = 100;
const BENCH = SIDE * SIDE;

/** Each layout yields the lines of a file. `grade` draws the next value of copper (0) or gold (1). */
const LAYOUTS = {
  *columns(blocks, grade) {
    yield `X,Y,Z,TONNES,${["CU", "AU"].flatMap((name) => REALIZATIONS.map((number) => `${name}_${number}`))}`;
    for (let block = 0; block < blocks; block++)
      yield `${centroid(block)},16200,${[0, 1].map((metal) => REALIZATIONS.map(() => grade(metal)))}`;
  },
  *rows(blocks, grade) {
    yield "X,Y,Z,REALIZATION,TONNES,CU,AU";
    for (const number of REALIZATIONS)
      for (let block = 0; block < blocks; block++)
        yield `${centroid(block)},${number},16200,${grade(0)},${grade(1)}`;
  },
  *gslib(blocks, grade) {
    yield `Simulation\n2 ${SIDE} ${SIDE} ${blocks / BENCH} 10 10 7.5 20 20 15 ${REALIZATIONS.length}\nCU\nAU`;
    for (let row = 0; row < blocks * REALIZATIONS.length; row++) yield `      ${grade(0)}      ${grade(1)}`;
  },
};

function centroid(block) {
  const [ix, iy, iz] = [block % SIDE, Math.floor(block / SIDE) % SIDE, Math.floor(block / BENCH)];
  return `${640010 + 20 * ix},${8426010 + 20 * iy},${7.5 + 15 * iz}`;
}

/** Writes a model, and gives the mean of each grade, against which the reading is checked. */
function generate(file, layout, blocks) {
  const random = seedrandom.alea("load");
  const spellings = Array.from({ length: 30_000 }, (_, units) => (units / 10_000).toFixed(4));
  const sums = [0, 0];
  const grade = (metal) => {
    const units = Math.floor(random() * random() * spellings.length);
    sums[metal] += units;
    return spellings[units];
  };
  const out = openSync(file, "w");
  let text = "";
  for (const line of LAYOUTS[layout](blocks, grade)) {
    text += `${line}\n`;
    if (text.length < 1 << 16) continue;
    writeFileSync(out, text);
    text = "";
  }
  writeFileSync(out, text);
  closeSync(out);
  return sums.map((sum) => sum / 10_000 / blocks / REALIZATIONS.length);
}

async function load(file) {
  const { describeBlockModel, readBlockModel } = await import("../../dist/io/block-model/read.js");
  const summary = describeBlockModel(await readBlockModel(file));
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const cpuSeconds = (userCPUTime + systemCPUTime) / 1e6;
  console.log(JSON.stringify({ summary, seconds: process.uptime(), cpuSeconds, bytes: maxRSS * 1024 }));
}

function measure(file, layout, blocks) {
  const means = generate(file, layout, blocks);
  const output = execFileSync(process.execPath, [fileURLToPath(import.meta.url), "--load", file]);
  const { summary, seconds, cpuSeconds, bytes } = JSON.parse(output);
  const isRight =
    summary.blocks === blocks &&
    summary.realizations === REALIZATIONS.length &&
    ["CU", "AU"].every((name, metal) => Math.abs(summary.attributes[name].mean - means[metal]) < 1e-7);
  if (!isRight) throw new Error(`${layout} was misread: ${JSON.stringify(summary)}`);
  const megabytes = (count) => Math.round(count / 1e6).toLocaleString("en-US");
  const size = megabytes(statSync(file).size);
  return [
    layout,
    blocks.toLocaleString("en-US"),
    size,
    seconds.toFixed(1),
    cpuSeconds.toFixed(1),
    megabytes(bytes),
  ];
}

const given = process.argv.slice(2);
if (given[0] === "--load") await load(given[1]);
else {
  const layouts = given.filter((word) => Object.hasOwn(LAYOUTS, word));
  const sizes = given.filter((word) => !layouts.includes(word)).map(Number);
  if (!sizes.every((blocks) => blocks > 0 && blocks % BENCH === 0)) {
    console.error(`Give layouts (${Object.keys(LAYOUTS).join(", ")}) or multiples of ${BENCH} blocks.`);
    process.exit(2);
  }
  console.log("| layout | blocks | file (MB) | seconds | CPU seconds | peak memory (MB) |");
  console.log("| --- | ---: | ---: | ---: | ---: | ---: |");
  const folder = mkdtempSync(join(tmpdir(), "orebranch-load-"));
  try {
    for (const layout of layouts.length > 0 ? layouts : Object.keys(LAYOUTS))
      for (const blocks of sizes.length > 0 ? sizes : [100_000, 1_000_000])
        console.log(`| ${measure(join(folder, "model.txt"), layout, blocks).join(" | ")} |`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
