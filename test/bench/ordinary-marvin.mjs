// MineLib's Marvin CPIT, written as a user would write any case: one realization, and limits that cost too much to break.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const BLOCK = 30;

/** Writes the case into a folder. Returns its path, and MineLib's number for the block at a place. */
export function writeOrdinaryMarvin(blocksFile, folder) {
  const blocks = readFileSync(blocksFile, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/).map(Number));
  const rows = blocks.map(([, x, y, z, tonnes, , , margin]) =>
    [...[x, y, z].map((index) => BLOCK * (index + 0.5)), tonnes, margin].join(),
  );
  writeFileSync(join(folder, "marvin.csv"), `X,Y,Z,TONNES,MARGIN\n${rows.join("\n")}\n`);
  const limit = (max) => [{ attribute: "tonnes", max, surplusCost: 100 }];
  const spec = {
    formatVersion: 1,
    name: "Marvin CPIT",
    periods: 20,
    discountRate: 0.1,
    realizations: { training: 1, heldOut: 0 },
    mines: [
      {
        name: "pit",
        deposit: { file: "marvin.csv" },
        tonnes: "TONNES",
        additive: { margin: "MARGIN * tonnes" },
        materials: [
          { name: "ore", when: "MARGIN > 0", clusters: 1 },
          { name: "waste", clusters: 1 },
        ],
        slope: { angle: 45, benches: 8 },
        cost: "0.9 * tonnes",
        targets: limit(60e6),
      },
    ],
    locations: [
      { name: "mill", kind: "processor", accepts: ["ore"], revenue: "margin", targets: limit(20e6) },
      { name: "dump", kind: "dump", accepts: ["waste"] },
    ],
  };
  const path = join(folder, "case.json");
  writeFileSync(path, JSON.stringify(spec));
  const numbers = new Map(blocks.map(([number, x, y, z]) => [[x, y, z].join(), number]));
  return {
    path,
    numberAt: ({ x, y, z }) => numbers.get([x, y, z].map((at) => Math.floor(at / BLOCK)).join()),
  };
}
