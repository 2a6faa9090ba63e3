// Fits the orebodies of orebodies.json to the objective in facts.mjs, and writes the first as data/paper.json.
// Each starts from its stored values, and keeps the best that it meets. After `npm run build`:
//   node scripts/paper/fit.mjs [--effort quick] [--steps 6] [--threads N] [--checkpoint FOLDER] [OREBODY NUMBER ...]
//   npx biome format --write data scripts
import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { loadCase, openCheckpoint, solve } from "../../dist/index.js";
import { baseCaseFacts, crusherShare, misfitsOf, objectiveOf, unmet } from "./facts.mjs";
import { caseOf, OREBODIES_FILE, readOrebodies } from "./orebody.mjs";

/**
 * Roughly how each misfit moves with the logarithm of each fitted value, from trial runs. The first value in a row
 * is the one that answers for it. Errors here cost steps, and do not change what counts as a fit.
 */
const SLOPES = {
  spread: { variability: 1.3, coreGold: 0.5, coreCopper: 0.4 },
  crusher: { coreGold: 90, coreCopper: 16, haloCopper: 15 },
  tonnes: { haloCopper: 0.8, coreGold: 0.15, coreCopper: 0.15 },
  level: { coreCopper: 0.5, haloCopper: 0.9, coreGold: 0.55 },
};

/** One Newton step on those slopes, solved by Gauss-Seidel. */
function improved(fitted, misfits) {
  const step = Object.fromEntries(Object.keys(fitted).map((name) => [name, 0]));
  for (let sweep = 0; sweep < 50; sweep++)
    for (const [misfit, slopes] of Object.entries(SLOPES)) {
      const [[own, slope], ...others] = Object.entries(slopes);
      step[own] = -others.reduce((left, [name, other]) => left + other * step[name], misfits[misfit]) / slope;
    }
  return Object.fromEntries(
    Object.entries(fitted).map(([name, value]) => [
      name,
      Number((value * Math.exp(step[name])).toPrecision(4)),
    ]),
  );
}

async function measure(orebody, options) {
  const mine = await loadCase(caseOf(orebody));
  const base = await solve(mine, { ...options, method: "two-stage" });
  return { ...baseCaseFacts(base.training), crusherShare: crusherShare(await solve(mine, options)) };
}

const brief = (values) =>
  Object.entries(values)
    .map(([name, value]) => `${name} ${Number((Math.abs(value) > 1e5 ? value / 1e6 : value).toPrecision(4))}`)
    .join(", ");

async function fitOrebody({ name, shape, fitted: start }, steps, options) {
  let [fitted, best] = [start, { fitted: start, objective: Number.POSITIVE_INFINITY }];
  for (let step = 1; step <= steps && best.objective > 1; step++) {
    const facts = await measure({ shape, fitted }, options);
    const objective = objectiveOf(facts, shape);
    console.log(`${name}, step ${step}: ${brief(fitted)}\n  ${brief(facts)}`);
    console.log(`  objective ${objective.toFixed(2)}; unmet: ${unmet(facts).join(", ") || "nothing"}`);
    if (objective < best.objective) best = { fitted, objective };
    fitted = improved(fitted, misfitsOf(facts, shape));
  }
  if (steps > 0 && best.objective > 1) {
    console.log(`${name} does not fit yet. The next step would try ${brief(fitted)}.`);
    process.exitCode = 1;
  }
  return best.fitted;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    effort: { type: "string", default: "quick" },
    steps: { type: "string", default: "6" },
    threads: { type: "string" },
    checkpoint: { type: "string" },
  },
});
const options = {
  effort: values.effort,
  threads: values.threads && Number(values.threads),
  checkpoint: values.checkpoint && openCheckpoint(values.checkpoint),
};
const orebodies = readOrebodies();
const chosen = positionals.length > 0 ? positionals.map((number) => orebodies[number - 1]) : orebodies;
if (chosen.includes(undefined)) throw new Error(`Choose orebodies by number, from 1 to ${orebodies.length}.`);
for (const orebody of chosen) {
  orebody.fitted = await fitOrebody(orebody, Number(values.steps), options);
  writeFileSync(OREBODIES_FILE, JSON.stringify(orebodies));
  writeFileSync(new URL("../../data/paper.json", import.meta.url), JSON.stringify(caseOf(orebodies[0])));
}
