// Sets the bundled case `paper` beside the published case study, and prints Markdown tables.
// usage: node test/bench/paper.mjs [predictions] [seeds] [orebodies] [--threads N] [--checkpoint FOLDER]
import { parseArgs } from "node:util";
import { compare, loadCase, openCheckpoint, solve } from "../../dist/index.js";
import { baseCaseFacts, crusherShare, unmet } from "../../scripts/paper/facts.mjs";
import { caseOf, readOrebodies } from "../../scripts/paper/orebody.mjs";
import { predictionsOf } from "../../scripts/paper/predictions.mjs";
import { printHead, printRow, runParts, whole } from "./command.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { threads: { type: "string" }, checkpoint: { type: "string" } },
});
const options = {
  threads: values.threads && Number(values.threads),
  checkpoint: values.checkpoint && openCheckpoint(values.checkpoint),
};

const millions = (amount) => whole(amount / 1e6);
const tenths = (amount) => (amount / 1e6).toFixed(1);
const percent = (share) => `${Math.round(100 * share)}%`;

function fittedOf({ twoStage, dynamic }) {
  const facts = baseCaseFacts(twoStage.training);
  return {
    "two-stage P10, US$M": millions(facts.p10),
    "two-stage P50, US$M": millions(facts.p50),
    "two-stage P90, US$M": millions(facts.p90),
    "mined a year, Mt": tenths(facts.miningRate),
    "milled a year, Mt": (facts.millFeed / 1e6).toFixed(2),
    "life, years": facts.life,
    "blocks to the model's edge": facts.clearance,
    "the mill's share of profit": percent(facts.millShare),
    "votes for the crusher": percent(crusherShare(dynamic)),
    "the plan forks": dynamic.forks.length > 0 ? "yes" : "no",
    unmet: unmet(facts).join(", ") || "none",
  };
}

/** Each run is a column. A prediction that hits is in bold. */
function printRuns(title, runs) {
  const names = runs.map(({ name }) => name);
  const fitted = runs.map(fittedOf);
  printHead(`${title}: fitted`, "", ...names);
  for (const fact of Object.keys(fitted[0])) printRow(fact, ...fitted.map((column) => column[fact]));
  const predicted = runs.map(({ twoStage, dynamic }) => predictionsOf(twoStage, dynamic));
  printHead(`${title}: predicted`, "", "paper", ...names);
  for (const [row, { name, published }] of predicted[0].entries())
    printRow(
      name,
      published,
      ...predicted.map(({ [row]: { ours, isHit } }) => (isHit ? `**${ours}**` : ours)),
    );
  const heldOutGain = ({ twoStage, dynamic }) => dynamic.heldOut.npv.p50 / twoStage.heldOut.npv.p50 - 1;
  printRow("gain in P50, held out", "", ...runs.map((run) => `${(100 * heldOutGain(run)).toFixed(1)}%`));
}

async function solveBoth(name, source, search) {
  const mine = await loadCase(source);
  const twoStage = await solve(mine, { ...options, ...search, method: "two-stage" });
  return { name, twoStage, dynamic: await solve(mine, { ...options, ...search }) };
}

await runParts(
  {
    async predictions() {
      const comparison = await compare(await loadCase("paper"), options);
      printRuns("The bundled case", [{ ...comparison, name: "ours" }]);
      printHead(
        "Its ladder, US$M",
        "step",
        "P50 NPV",
        "held out",
        "gain in mean NPV",
        "held out",
        "95% interval",
      );
      for (const { name, npv, heldOut, gain } of comparison.steps) {
        const { training, heldOut: unseen } = gain?.npv ?? {};
        const gains = gain
          ? [tenths(training.mean), tenths(unseen.mean), `${tenths(unseen.low)} to ${tenths(unseen.high)}`]
          : ["", "", ""];
        printRow(`\`${name}\``, millions(npv.p50), millions(heldOut.npv.p50), ...gains);
      }
    },
    async seeds() {
      const runs = [];
      for (const seed of [2, 3, 4, 5]) runs.push(await solveBoth(`seed ${seed}`, "paper", { seed }));
      printRuns("Other seeds of the search", runs);
    },
    async orebodies() {
      const runs = [];
      for (const orebody of readOrebodies().slice(1))
        runs.push(await solveBoth(orebody.name, caseOf(orebody), { effort: "quick" }));
      printRuns("Other orebodies, at quick effort", runs);
    },
  },
  positionals,
);
