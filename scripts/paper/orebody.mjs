// The family of deposits from which `replica` comes: leach-grade copper near the surface, and a gold-rich core at depth.
import { readFileSync } from "node:fs";

export const OREBODIES_FILE = new URL("orebodies.json", import.meta.url);

const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));

/** Each has values that were `chosen`, values that were `fitted`, and what its plans were then `measured` to do. */
export const readOrebodies = () => readJson(OREBODIES_FILE);

/** Zones fade out at their ends, so one that crops out starts above the surface. */
const ABOVE_GROUND = -50;

/** Zones that overlap add up. */
function zonesOf({
  shape,
  copperBottom,
  copperRadius,
  copper,
  gold,
  coreRadius,
  coreTop,
  coreHeight,
  coreGold,
}) {
  const body = { radius: copperRadius, top: ABOVE_GROUND, bottom: copperBottom, copper, gold };
  const bottom = Number((coreTop + coreHeight).toFixed(1));
  const core = { radius: coreRadius, top: coreTop, bottom, copper: 0.1, gold: coreGold };
  return {
    // The copper goes down into the core.
    column: [body, core],
    // The copper ends above the core, which has its own.
    blanket: [body, { ...core, copper: 0.7 }],
    // A narrow pipe of gold joins the core to the surface.
    pipe: [body, core, { radius: 60, top: ABOVE_GROUND, bottom: coreTop, copper: 0, gold: 1 }],
  }[shape];
}

const porphyryOf = (values) => ({
  seed: values.seed,
  realizations: 60,
  grid: [36, 36, 24],
  blockSize: [35, 35, 20],
  density: 2.6,
  // The holes stop near the top of the core, so little is known of it.
  drilling: { spacing: 140, depth: 260 },
  zones: zonesOf(values),
  variability: values.variability,
  structures: [
    { sill: 0.1, range: [90, 90, 50] },
    { sill: 0.9, range: [600, 600, 220] },
  ],
  contacts: { oxide: 15, transition: 30, deviation: 8 },
});

/** This ore is richer than that of `paper`, and at its penalties a plan would gain by overfilling the plants. */
const PENALTIES = {
  stockpile: { surplusCost: 60 },
  mill: { shortageCost: 40, surplusCost: 500 },
  "sulphide heap leach": { surplusCost: 100 },
};

/** The complex of `paper`, with another deposit, and other guesses at what the paper withholds. */
export function caseOf({ name, chosen, fitted }) {
  const values = { ...chosen, ...fitted };
  const spec = readJson(new URL("../../data/paper.json", import.meta.url));
  const location = (wanted) => spec.locations.find((place) => place.name === wanted);
  spec.name = name;
  spec.periods = values.life;
  spec.constants.x = values.miningCost;
  spec.mines[0].deposit = { porphyry: porphyryOf(values) };
  location("sulphide dump leach").attributes.copperSold = `${values.dumpRecovery} * copper`;
  for (const [place, costs] of Object.entries({ ...PENALTIES, ...values.penalties }))
    Object.assign(location(place).targets[0], costs);
  return spec;
}

/** The contents of data/replica.json. */
export function replicaOf(orebody) {
  const spec = caseOf(orebody);
  spec.name = "A calibrated replica of the paper's mine";
  spec.description =
    "The mining complex of Del Castillo and Dimitrakopoulos (2018), on a synthetic porphyry calibrated to its results.";
  spec.published.note = "This case was calibrated to them, so agreement confirms nothing.";
  return spec;
}
