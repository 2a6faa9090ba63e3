import type { Case } from "../case/case";
import { nameOfPeriods } from "../core/model/complex";
import { centroidOf } from "../deposit/block-model";
import { periodsAt, shapeOf, widthFaults } from "./can-be-dug";
import type { Violation } from "./fit";

/** The ways in which one branch breaks its mines' `mineable`, `exclude`, `mustMine` and `pushbackColumn`. */
export function* groundViolations(
  source: Case,
  allPeriods: Int16Array,
  branch: string,
): Generator<Violation> {
  const { complex } = source;
  const where = branch === "all" ? "" : ` on the branch "${branch}"`;
  for (const [index, mine] of source.mines.entries()) {
    const { name, model, orebody } = mine;
    const { excluded, due, pushback } = source.ground(index);
    for (const [block, period] of periodsAt(mine, allPeriods).entries()) {
      const isMined = period < complex.periods.length;
      const breach = (constraint: Violation["constraint"], but: string): Violation => ({
        constraint,
        message: `The block at (${centroidOf(model, block).join(", ")}) of "${name}" is ${isMined ? `mined in period ${period + 1}` : "never mined"}, but ${but}.`,
      });
      if (isMined && excluded?.[block]) yield breach("excluded", "is excluded or lies under excluded ground");
      else if (isMined && pushback?.[block] === -1)
        yield breach("pushback", "lies outside the designed pushbacks");
      if (due && period > due[block]) yield breach("must mine", `is due by period ${due[block] + 1}`);
    }
    if (!orebody.mine.mineable) continue;
    const { life, tooFast } = shapeOf(source, mine, allPeriods);
    // Only the width in `mineable` is a hard limit.
    for (const fault of life.widthFrom === "mineable" ? widthFaults(life) : [])
      yield {
        constraint: "width",
        message: `"${name}" cannot be dug at a width of ${life.width} m${where}: ${fault}.`,
      };
    const metres = (benches: number): number => Number((benches * model.grid.blockSize[2]).toFixed(3));
    for (const { first, last, benches, sunk } of tooFast)
      yield {
        constraint: "sinking",
        message: `"${name}" sinks ${metres(sunk)} m in ${nameOfPeriods(complex, first + 1, last + 1)}${where}, where its rate allows ${metres(benches)} m.`,
      };
  }
}
