// The labs' mine: one section through a made-up copper deposit.
import { Case } from "../../../src/case/case";
import { check } from "../../../src/case/check";
import { caseSchema } from "../../../src/case/schema";
import { porphyrySchema, simulatePorphyry } from "../../../src/deposit/porphyry";

export interface SmallMine {
  /** The standard deviation of the logarithm of grade. */
  uncertainty: number;
  /** How far alike grades reach, in metres: along the section, and down. */
  range: [number, number];
  /** Without a cost there is no crusher. */
  crusherCost?: number;
  threshold?: number;
}

export const [COLUMNS, BENCHES, YEARS, REALIZATIONS] = [24, 9, 8, 20];
export const BLOCKS_A_YEAR = 20;
const BLOCK_TONNES = 100_000;

export function smallMine({ uncertainty, range, crusherCost, threshold }: SmallMine): Case {
  const porphyry = porphyrySchema.parse({
    realizations: 2 * REALIZATIONS,
    grid: [COLUMNS, 1, BENCHES],
    blockSize: [20, 100, 20],
    density: 2.5,
    drilling: { spacing: 400, depth: 20 },
    zones: [{ radius: 140, top: 30, bottom: 190, copper: 0.6, gold: 0 }],
    variability: uncertainty,
    structures: [{ sill: 1, range: [range[0], 1000, range[1]] }],
    contacts: { oxide: 0, transition: 0, deviation: 0 },
  });
  const crusher = {
    name: "crusher",
    cost: crusherCost,
    life: YEARS,
    leadTime: 1,
    adds: [{ location: "mill", limit: "tonnes", amount: 4 * BLOCK_TONNES }],
    branching: true,
  };
  const spec = check(caseSchema, {
    name: "Small mine",
    periods: YEARS,
    discountRate: 0.1,
    realizations: { training: REALIZATIONS, heldOut: REALIZATIONS },
    mines: [
      {
        name: "pit",
        deposit: { porphyry },
        tonnes: BLOCK_TONNES,
        grades: { copper: { column: "CU", unit: "%" } },
        materials: [{ name: "rock", clusters: 8 }],
        slope: { angle: 45 },
        cost: "3 * tonnes",
        targets: [{ attribute: "tonnes", max: BLOCKS_A_YEAR * BLOCK_TONNES, surplusCost: 20 }],
      },
    ],
    locations: [
      {
        name: "mill",
        kind: "processor",
        accepts: ["rock"],
        revenue: "7000 * copper",
        cost: "18 * tonnes",
        targets: [{ attribute: "tonnes", max: 8 * BLOCK_TONNES, surplusCost: 80 }],
      },
      { name: "dump", kind: "dump", accepts: ["rock"] },
    ],
    investments: crusherCost === undefined ? [] : [crusher],
    branching: { threshold, window: 1, minScenarios: 1 },
  });
  return new Case(spec, [simulatePorphyry(porphyry)]);
}
