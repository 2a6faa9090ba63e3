// Sets `compare replica` beside the published case study with five seeds, and prints Markdown tables.
// usage: node test/bench/paper.mjs [seeds] [time] [--threads N] [--checkpoint FOLDER]
import { parseArgs } from "node:util";
import { compare, loadCase, openCheckpoint } from "../../dist/index.js";
import { besideThePaper } from "../../scripts/paper/figures.mjs";
import { measuresOf } from "../../scripts/paper/measures.mjs";
import { orebranch, printHead, printRow, runParts, whole } from "./command.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { threads: { type: "string" }, checkpoint: { type: "string" } },
});
const options = {
  threads: values.threads && Number(values.threads),
  checkpoint: values.checkpoint && openCheckpoint(values.checkpoint),
};

const SEEDS = [1, 2, 3, 4, 5];
const tenths = (amount) => (amount / 1e6).toFixed(1);

async function seeds() {
  const mine = await loadCase("replica");
  const runs = [];
  for (const seed of SEEDS) runs.push(await compare(mine, { ...options, seed }));
  const names = SEEDS.map((seed) => `seed ${seed}`);

  printHead("The calibrated replica, with misses in bold", "figure", "how", "paper", ...names);
  const columns = runs.map(besideThePaper);
  const marked = ({ ours, agrees }) => (agrees === "yes" ? ours : `**${ours}**`);
  for (const [row, { figure, how, paper }] of columns[0].entries())
    printRow(figure, how, paper, ...columns.map((column) => marked(column[row])));
  const measures = runs.map(measuresOf);
  const percents = (read) => measures.map((run) => `${(100 * read(run)).toFixed(1)}%`);
  printRow("gain in P50, held out", "", "", ...percents(({ heldOutGain }) => heldOutGain));
  printRow("votes for the crusher in any year", "", "", ...percents(({ votes }) => votes.share));

  printHead("Each step's gain in mean NPV, US$M, in training and held out", "step", ...names);
  const both = ({ training, heldOut }) => `${tenths(training.mean)}, ${tenths(heldOut.mean)}`;
  for (const [step, { name, gain }] of runs[0].steps.entries())
    if (gain) printRow(`\`${name}\``, ...runs.map(({ steps }) => both(steps[step].gain.npv)));
}

function time() {
  printHead("The whole process of `compare`", "case", "seconds");
  const threads = values.threads ? ["--threads", values.threads] : [];
  for (const name of ["replica", "paper"])
    printRow(name, whole(orebranch("compare", name, ...threads).seconds));
}

await runParts({ seeds, time }, positionals);
