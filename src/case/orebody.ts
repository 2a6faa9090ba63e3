import { InputError } from "../core/errors";
import type { Formula } from "../core/model/formula";
import {
  type BlockAttribute,
  type BlockModel,
  centroidOf,
  MERGED_TONNES,
  realizationOf,
} from "../deposit/block-model";
import type { ClusterInput } from "../deposit/clusters";
import { spellingsOf } from "../deposit/codes";
import { missingPolicyOf } from "./air";
import { measureBlocks, PLACES } from "./block-measures";
import { firstPrices } from "./first-prices";
import { evaluateColumns } from "./formula-columns";
import { slotsOf } from "./formula-shape";
import { findName, parseFormula } from "./parse-formula";
import type { CaseSpec, MineSpec } from "./schema";
import { columnIndex, TypicalColumns, typicalValues } from "./typical-columns";

type Grade = MineSpec["grades"][string];

const TONNES_PER_SHORT_TON = 0.90718474;
const GRAMS = { t: 1e6, kg: 1e3, g: 1, lb: 453.59237, oz: 31.1034768 };
const GRAMS_PER_TONNE = {
  "%": 1e4,
  fraction: 1e6,
  "g/t": 1,
  ppm: 1,
  ppb: 1e-3,
  "oz/t": GRAMS.oz,
  "oz/st": GRAMS.oz / TONNES_PER_SHORT_TON,
};
const USUAL_METAL_UNIT = {
  "%": "t",
  fraction: "t",
  "g/t": "g",
  ppm: "g",
  ppb: "g",
  "oz/t": "oz",
  "oz/st": "oz",
} as const;

export const metalUnitOf = (grade: Grade): keyof typeof GRAMS =>
  grade.metalUnit ?? USUAL_METAL_UNIT[grade.unit];

/** The metal in a tonne at a grade of 1. */
export const metalPerTonne = (grade: Grade): number =>
  GRAMS_PER_TONNE[grade.unit] / GRAMS[metalUnitOf(grade)];

/** A block model read through its mine's settings: grade units, missing values, tonnage and materials. */
export class Orebody {
  readonly warnings: string[] = [];
  readonly clusterAttributes: string[];
  private readonly columnNames: string[];
  private readonly geometry = new Map<string, Float64Array>();
  /**
   * A formula whose columns are not simulated gives every realization the same array, which saves time and memory.
   */
  private readonly lastResults = new Map<string, { inputs: Float64Array[]; results: Float64Array }>();
  /** By column: its values, checked and with the missing ones filled in. */
  private readonly filled = new Map<number, BlockAttribute>();
  private readonly parts = new WeakMap<Float64Array, Float64Array>();

  constructor(
    private readonly spec: CaseSpec,
    readonly mine: MineSpec,
    readonly model: BlockModel,
    private readonly field: string,
    /** Only these first realizations may inform a filled-in mean. */
    private readonly training: number,
  ) {
    this.columnNames = Object.keys(model.attributes);
    const gradeColumns = Object.keys(mine.grades)
      .sort()
      .map((name) => mine.grades[name].column);
    if (mine.cutOffOn !== undefined && mine.clusterOn)
      throw new InputError("The bands of cutOffOn take the place of clusters. Remove clusterOn.", {
        field: `${field}.cutOffOn`,
      });
    if (mine.cutOffOn === undefined && mine.cutOffUnit)
      throw new InputError("This is the unit of cutOffOn. Add cutOffOn, or remove it.", {
        field: `${field}.cutOffUnit`,
      });
    this.clusterAttributes = mine.cutOffOn === undefined ? (mine.clusterOn ?? gradeColumns) : [mine.cutOffOn];
  }

  /** Each primary attribute that this mine has, by name: tonnes, metal, and whatever else adds up. */
  amounts(realization: number): Map<string, Float64Array> {
    const { mine, field } = this;
    const tonnes = this.tonnes(realization);
    const amounts = new Map([["tonnes", tonnes]]);
    for (const [name, grades] of this.grades(realization)) {
      const grade = mine.grades[name];
      const [factor, grams] = [metalPerTonne(grade), GRAMS_PER_TONNE[grade.unit]];
      const metal = new Float64Array(grades.length);
      for (let block = 0; block < metal.length; block++) {
        if (grades[block] * grams > GRAMS.t)
          this.refuse(
            block,
            `has ${grades[block]} ${grade.unit}, more metal than rock. Check the unit.`,
            `${field}.grades.${name}`,
          );
        metal[block] = grades[block] * tonnes[block] * factor;
      }
      amounts.set(name, metal);
    }
    for (const [name, text] of Object.entries(mine.additive))
      amounts.set(name, this.evaluate(text, `${field}.additive.${name}`, realization, tonnes));
    return this.model.standing ? this.partsOf(amounts, this.model.standing) : amounts;
  }

  /** What is left of whole blocks' amounts. Those that all realizations share stay one array. */
  private partsOf(amounts: Map<string, Float64Array>, standing: Float64Array): Map<string, Float64Array> {
    for (const [name, whole] of amounts) {
      const part = this.parts.get(whole) ?? whole.map((amount, block) => amount * standing[block]);
      this.parts.set(whole, part);
      amounts.set(name, part);
    }
    return amounts;
  }

  /** The material and the clustering attributes of every block. */
  clusterInput(realization: number): ClusterInput {
    const tonnes = this.tonnes(realization);
    // A faulty grade is refused under its own field, and not under the clustering that reads it by default.
    this.grades(realization);
    const features = this.clusterAttributes.map((text, i) =>
      this.mine.cutOffOn === undefined
        ? this.evaluate(text, `${this.field}.clusterOn[${i}]`, realization, tonnes)
        : this.evaluate(text, `${this.field}.cutOffOn`, realization, tonnes, true),
    );
    return { features, material: this.materials(realization, tonnes) };
  }

  tonnes(realization: number): Float64Array {
    const merged = this.model.attributes[MERGED_TONNES];
    const field = `${this.field}.tonnes`;
    const tonnes = merged
      ? realizationOf(merged, realization)
      : this.evaluate(this.mine.tonnes, field, realization);
    for (let block = 0; block < tonnes.length; block++)
      if (tonnes[block] < 0)
        this.refuse(block, `weighs ${tonnes[block]} t. Correct its tonnes or density.`, field);
    return tonnes;
  }

  /** Each grade by its name in the case, in the unit that the case gives. */
  grades(realization: number): [name: string, values: Float64Array][] {
    return Object.entries(this.mine.grades).map(([name, { column }]) => {
      const place = `${this.field}.grades.${name}`;
      return [name, this.numbers(columnIndex(this.model, column, `${place}.column`), realization, place)];
    });
  }

  /** The model of the mean grades, with each block's commonest rock code, over the training realizations. */
  averageModel(): BlockModel {
    const codeColumn = findName(this.columnNames, this.mine.materialColumn ?? "");
    const attributes = this.columnNames.map((name, index): [string, BlockAttribute] => {
      const column = this.filled.get(index) ?? this.model.attributes[name];
      return [
        name,
        { labels: column.labels, values: [typicalValues(column, this.training, index === codeColumn)] },
      ];
    });
    return { ...this.model, realizations: 1, attributes: Object.fromEntries(attributes) };
  }

  /** The columns as they serve all realizations at once, for the slope and the limits on ground. */
  get typicalColumns(): TypicalColumns {
    return new TypicalColumns(this.model, this.training);
  }

  private refuse(block: number, problem: string, field: string): never {
    throw new InputError(`The block at (${centroidOf(this.model, block).join(", ")}) ${problem}`, { field });
  }

  /** A numeric column, with its missing values dealt with by the mine's policy. */
  private numbers(index: number, realization: number, field: string): Float64Array {
    const known = this.filled.get(index);
    if (known) return realizationOf(known, realization);
    const name = this.columnNames[index];
    const { values, labels, isComplete } = this.model.attributes[name];
    if (isComplete) return realizationOf({ values }, realization);
    if (labels)
      throw new InputError(
        `The column "${name}" holds text, such as "${labels.at(-1)}". Use it as the materialColumn, or correct the file.`,
        { field },
      );
    let [missing, negative, sum, count] = [0, 0, 0, 0];
    values.forEach((column, position) => {
      for (let block = 0; block < column.length; block++) {
        if (Number.isNaN(column[block])) missing++;
        else if (position < this.training) {
          sum += column[block];
          count++;
        }
        if (column[block] < 0) negative++;
      }
    });
    const policy = missingPolicyOf(this.mine);
    const isGrade = Object.values(this.mine.grades).some(
      ({ column }) => findName(this.columnNames, column) === index,
    );
    // Zero is a cautious guess for a grade, but zero density or hardness would make a block free to mine or mill.
    if (missing > 0 && (policy === "refuse" || (policy === "zero" && !isGrade) || count === 0)) {
      const block = values.find((column) => column.some(Number.isNaN))?.findIndex(Number.isNaN) ?? 0;
      this.refuse(
        block,
        `has no ${name} (${missing} values are missing). Fill them in, or set the mine's "missing" to "mean".${isGrade ? "" : " If such blocks are air, give them 0."}`,
        field,
      );
    }
    const filler = policy === "mean" ? sum / count : 0;
    if (missing > 0)
      this.warnings.push(
        `${this.mine.name}: ${missing} missing values of ${name} were taken as ${Number(filler.toPrecision(6))}.`,
      );
    if (isGrade && negative > 0)
      this.warnings.push(
        `${this.mine.name}: ${negative} grades of ${name} are negative, and count as negative metal.`,
      );
    const fill = (column: Float64Array): Float64Array =>
      column.map((value) => (Number.isNaN(value) ? filler : value));
    this.filled.set(index, { values: missing > 0 ? values.map(fill) : values });
    return this.numbers(index, realization, field);
  }

  /**
   * A formula over columns, the block's volume and place, and (once it is known) `tonnes`, for every block. With `isValue`, it
   * may also read the grades by their names in the case, and the first period's prices.
   */
  private evaluate(
    text: string | number,
    field: string,
    realization: number,
    tonnes?: Float64Array,
    isValue = false,
  ): Float64Array {
    const { columnNames, model } = this;
    const slots = [...columnNames];
    if (findName(slots, "volume") < 0) slots.push("volume");
    if (tonnes && !slots.includes("tonnes")) slots.push("tonnes");
    const { curves } = this.spec;
    const constants = { ...(isValue && firstPrices(this.spec, this.training)), ...this.spec.constants };
    const grades = new Map(
      isValue ? this.grades(realization).filter(([name]) => findName(slots, name) < 0) : [],
    );
    slots.push(...grades.keys());
    // A column or a constant of the same name wins.
    const taken = [...columnNames, ...Object.keys(constants)].map((name) => name.toLowerCase());
    slots.push(...PLACES.filter((name) => !taken.includes(name)));
    // A bare column name needs no quotes, whatever characters it has.
    const column = typeof text === "string" ? findName(slots, text) : -1;
    const formula: Formula =
      column >= 0
        ? { kind: "slot", slot: column }
        : parseFormula(text, { slots, constants, curves, anyCase: true }, field);
    const inputs = [...new Set(slotsOf(formula))].map((slot) => {
      if (tonnes && slots[slot] === "tonnes") return { slot, values: tonnes };
      if (slot < columnNames.length) return { slot, values: this.numbers(slot, realization, field) };
      const grade = grades.get(slots[slot]);
      if (grade) return { slot, values: grade };
      const values = this.geometry.get(slots[slot]) ?? measureBlocks(model, slots[slot]);
      this.geometry.set(slots[slot], values);
      return { slot, values };
    });
    if (formula.kind === "slot") return inputs[0].values;
    const last = this.lastResults.get(field);
    if (last?.inputs.every((values, index) => values === inputs[index].values)) return last.results;
    const columns: Float64Array[] = [];
    for (const { slot, values } of inputs) columns[slot] = values;
    const results = evaluateColumns(formula, columns, model.blockCount);
    for (let block = 0; block < results.length; block++)
      if (!Number.isFinite(results[block]))
        this.refuse(block, `gets ${results[block]} from this formula. Guard it with if() or max().`, field);
    this.lastResults.set(field, { inputs: inputs.map((input) => input.values), results });
    return results;
  }

  private materials(realization: number, tonnes: Float64Array): Uint8Array {
    const { mine, field, model } = this;
    const column =
      mine.materialColumn === undefined
        ? undefined
        : model.attributes[
            this.columnNames[columnIndex(this.model, mine.materialColumn, `${field}.materialColumn`)]
          ];
    const codes = column && realizationOf(column, realization);
    const listed = mine.materials.flatMap((material) => material.codes ?? []).map(String);
    const tests = mine.materials.map((material, index) => {
      const place = `${field}.materials[${index}]`;
      if (material.codes && !column)
        throw new InputError("Codes need a column. Set the mine's materialColumn.", { field: place });
      const wanted = material.codes?.flatMap((code) => {
        const values = column?.labels ? spellingsOf(String(code), column.labels, listed) : [Number(code)];
        const warning = `${mine.name}: no block has the code "${code}" of the material "${material.name}".`;
        if (values.every(Number.isNaN) && !this.warnings.includes(warning)) this.warnings.push(warning);
        return values;
      });
      const holds =
        material.when === undefined
          ? undefined
          : this.evaluate(material.when, `${place}.when`, realization, tonnes);
      return { wanted, holds };
    });
    const materials = new Uint8Array(model.blockCount);
    const hasConditions = tests.some(({ holds }) => holds);
    for (let block = 0; block < materials.length; block++) {
      const code = codes?.[block] ?? Number.NaN;
      // Neighbouring blocks mostly share a code, and then share a material too.
      if (block > 0 && !hasConditions && (!codes || code === codes[block - 1])) {
        materials[block] = materials[block - 1];
        continue;
      }
      let index = 0;
      while (
        index < tests.length &&
        (tests[index].wanted?.indexOf(code) === -1 || tests[index].holds?.[block] === 0)
      )
        index++;
      if (index === tests.length) {
        const its = column
          ? ` (its code is ${Number.isNaN(code) ? "missing" : (column.labels?.[code] ?? code)})`
          : "";
        this.refuse(
          block,
          `matches no material${its}. End the list with a material that has neither codes nor when.`,
          `${field}.materials`,
        );
      }
      materials[block] = index;
    }
    return materials;
  }
}
