// `npm run bench` runs every benchmark, and `npm run bench -- NAME ...` runs one with its own arguments.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { runParts } from "./command.mjs";

const [name, ...args] = process.argv.slice(2);

const benchmark = (file, needsOutsideData) => () => {
  if (needsOutsideData && !name && !process.env.OREBRANCH_DATA)
    return console.log(`\nSkipped ${file}, which needs OREBRANCH_DATA.`);
  const script = fileURLToPath(new URL(file, import.meta.url));
  if (spawnSync(process.execPath, [script, ...args], { stdio: "inherit" }).status !== 0) process.exitCode = 1;
};

await runParts(
  {
    minelib: benchmark("minelib.mjs", true),
    pit: benchmark("pit.mjs", true),
    paper: benchmark("paper.mjs"),
    "case-study": benchmark("case-study.mjs"),
    "paper-search": benchmark("paper-search.mjs"),
    speed: benchmark("speed.mjs", true),
    mineable: benchmark("mineable.mjs", true),
    seeds: benchmark("seeds.mjs", true),
    money: benchmark("money.mjs"),
    forks: benchmark("forks.mjs"),
    reacting: benchmark("reacting.mjs"),
    risk: benchmark("risk.mjs"),
    running: benchmark("running.mjs", true),
    tiny: benchmark("tiny.mjs"),
    load: benchmark("load.mjs"),
    queue: benchmark("queue.mjs"),
  },
  name ? [name] : [],
);
