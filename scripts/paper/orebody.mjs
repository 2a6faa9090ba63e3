// The family of deposits from which the bundled case `paper` comes: a gold-rich core in a halo of leach-grade copper.
import { readFileSync } from "node:fs";

export const OREBODIES_FILE = new URL("orebodies.json", import.meta.url);

const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));

/** Each has a `shape`, which was chosen, and values that were `fitted`. The first is the bundled one. */
export const readOrebodies = () => readJson(OREBODIES_FILE);

const round = (value) => Number(value.toPrecision(4));

function porphyryOf({ seed, depth, coreRadius, haloRadius, deepGold, cover, columns }, fitted) {
  const { haloCopper, coreCopper, coreGold, variability } = fitted;
  // Zones fade out at their ends, so they start above the surface, and the core's two halves add up where they meet.
  const [top, middle] = [-50, depth / 2];
  return {
    seed,
    realizations: 60,
    grid: [columns, columns, 23],
    blockSize: [25, 25, 15],
    density: 2.6,
    drilling: { spacing: 125, depth: 315 },
    zones: [
      { radius: haloRadius, top, bottom: depth, copper: haloCopper, gold: 0.15 },
      ...(deepGold === 1
        ? [{ radius: coreRadius, top, bottom: depth, copper: coreCopper, gold: coreGold }]
        : [
            { radius: coreRadius, top, bottom: middle, copper: coreCopper, gold: coreGold },
            {
              radius: coreRadius,
              top: middle,
              bottom: depth,
              copper: coreCopper,
              gold: round(deepGold * coreGold),
            },
          ]),
    ],
    variability,
    structures: [
      { sill: 0.6, range: [90, 90, 50] },
      { sill: 0.4, range: [240, 240, 900] },
    ],
    contacts: { oxide: cover / 2, transition: cover, deviation: 8 },
  };
}

/** The complex of `case-study`, with nothing changed but its deposit, and two idle years after the pit's own. */
export function caseOf({ shape, fitted }) {
  const spec = readJson(new URL("../../data/case-study.json", import.meta.url));
  spec.name = "The paper's copper-gold mine";
  spec.description =
    "The mining complex of Del Castillo and Dimitrakopoulos (2018), on a synthetic porphyry fitted to its base case.";
  spec.periods = Math.ceil(shape.years) + 2;
  spec.mines[0].deposit = { porphyry: porphyryOf(shape, fitted) };
  return spec;
}
