// Fits the orebodies of orebodies.json to the paper, saves what their plans do, and writes data/replica.json.
// Each starts from its saved values, and keeps the best that it meets. With one step it is only measured, and with
// none the saved figures are printed.
// After `npm run build`:
//   node scripts/paper/fit.mjs [--steps 8] [--effort standard] [--threads N] [OREBODY NAME ...]
//   npx biome format --write data scripts
import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { compare, loadCase, solve } from "../../dist/index.js";
import { measuresOf } from "./measures.mjs";
import { CALIBRATION, FACTS, fitTo } from "./misfits.mjs";
import { caseOf, OREBODIES_FILE, readOrebodies, replicaOf } from "./orebody.mjs";
import { reportOf } from "./report.mjs";

const rounded = (_, value) => (typeof value === "number" ? Number(value.toPrecision(5)) : value);

const brief = (values) =>
  Object.entries(values)
    .map(([name, value]) => `${name} ${Number(value.toPrecision(4))}`)
    .join(", ");

async function bothPlans(mine, options) {
  const twoStage = await solve(mine, { ...options, method: "two-stage" });
  return { twoStage, dynamic: await solve(mine, { ...options, method: "dynamic" }) };
}

async function fitOrebody(orebody, steps, options) {
  const { name, chosen } = orebody;
  // `paper` and `case-study` keep their deposits, on which saved plans depend.
  if (!chosen) return { name, measured: measuresOf(await bothPlans(await loadCase(name), options)) };
  // `replica` is fitted to what `compare` prints. The others need only two of its plans, which takes less time.
  const [misfits, plansOf] = name === "replica" ? [CALIBRATION, compare] : [FACTS, bothPlans];
  const load = (fitted) => loadCase(caseOf({ name, chosen, fitted }));
  const { fitted, measured } = await fitTo(
    misfits,
    orebody.fitted,
    async (fitted) => measuresOf(await plansOf(await load(fitted), options)),
    steps,
    (step, values, sizes) =>
      console.log(`${name}, step ${step}: ${brief(values)}\n  misfits, in tolerances: ${brief(sizes)}`),
  );
  if (name !== "replica") return { name, chosen, fitted, measured };
  const byThePaper = await bothPlans(await load(fitted), { ...options, start: "greedy", paperMoves: true });
  return { name, chosen, fitted, measured, paperSearch: measuresOf(byThePaper) };
}

/** Reads the file afresh, so that other runs can fit other orebodies meanwhile. */
function save(orebody) {
  const orebodies = readOrebodies().map((saved) => (saved.name === orebody.name ? orebody : saved));
  writeFileSync(OREBODIES_FILE, JSON.stringify(orebodies, rounded));
  if (orebody.name === "replica")
    writeFileSync(new URL("../../data/replica.json", import.meta.url), JSON.stringify(replicaOf(orebody)));
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    steps: { type: "string", default: "8" },
    effort: { type: "string", default: "standard" },
    threads: { type: "string" },
  },
});
const options = { effort: values.effort, threads: values.threads && Number(values.threads) };
const steps = Number(values.steps);
if (!(Number.isInteger(steps) && steps >= 0)) throw new Error("Give --steps a whole number from 0.");
const orebodies = readOrebodies();
const names = orebodies.map(({ name }) => name);
const unknown = positionals.find((name) => !names.includes(name));
if (unknown) throw new Error(`There is no orebody "${unknown}". Choose from ${names.join(", ")}.`);
for (const orebody of orebodies)
  if (steps > 0 && (positionals.length === 0 || positionals.includes(orebody.name)))
    save(await fitOrebody(orebody, steps, options));
console.log(reportOf(readOrebodies()));
