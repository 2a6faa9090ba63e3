// Times `orebranch pit` as a whole process, and compares its answers with MineFlow's.
// usage: node test/bench/pit.mjs [--runs 5]
import { parseArgs } from "node:util";
import { orebranch, outsideData, printHead, printRow, whole } from "./command.mjs";

const MODELS = [
  { name: "bauxitemed", grid: "120,120,26", benches: 9, tolerance: 0, values: [28_288_679] },
  {
    name: "bauxite-6",
    grid: "60,60,13",
    benches: 8,
    tolerance: 1e-4,
    values: [865.27, 12144.9, 21253.7, 6638.98, 485.65, 2667.52],
  },
];
const { runs } = parseArgs({ options: { runs: { type: "string", default: "5" } } }).values;
const folder = outsideData("pits");

printHead(
  "Ultimate pits at 45 degrees",
  "model",
  "grid",
  "values",
  "blocks",
  "as MineFlow",
  "median seconds",
);
for (const { name, grid, benches, tolerance, values } of MODELS) {
  const results = Array.from({ length: Number(runs) }, () =>
    orebranch("pit", `${folder}/${name}.dat.gz`, "--grid", grid, "--slope", "45", "--benches", benches),
  ).sort((a, b) => a.seconds - b.seconds);
  const { pits, seconds } = results[results.length >> 1];
  const agrees = values.every((value, index) => Math.abs(pits[index].value - value) <= tolerance * value);
  const list = (field) => pits.map((pit) => whole(pit[field])).join("; ");
  printRow(
    name,
    grid.replaceAll(",", " x "),
    list("value"),
    list("blocks"),
    agrees ? "yes" : "NO",
    seconds.toFixed(2),
  );
  if (!agrees) process.exitCode = 1;
}
