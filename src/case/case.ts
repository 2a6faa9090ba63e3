import { createHash } from "node:crypto";
import { InputError } from "../core/errors";
import type { Adjacency } from "../core/model/adjacency";
import { type Complex, TONNES } from "../core/model/complex";
import type { Scenario } from "../core/model/problem";
import type { PlainCase } from "../core/plan/outline";
import type { Fingerprint, MaterialClusters } from "../core/plan/plan";
import type { BlockModel } from "../deposit/block-model";
import { classifyBlocks, fitClusters } from "../deposit/clusters";
import { type Slope, slopePredecessors } from "../deposit/slope";
import { LIMITS } from "../support/limits";
import { slopeOfBlocks } from "./block-slopes";
import { compileComplex } from "./compile";
import { type Ground, groundOf } from "./ground";
import { metalUnitOf, Orebody } from "./orebody";
import { plainCase } from "./plain-case";
import { pricePath } from "./prices";
import type { Risk } from "./risk";
import type { CaseSpec } from "./schema";

// These add fields to the core's types. A bare import brings them into the published declarations too.
import "./dilution";
import "./drilling";
import "./finance";
import "./hard-limits";

export interface Mine {
  name: string;
  orebody: Orebody;
  model: BlockModel;
  /** The number of this mine's first block. */
  firstBlock: number;
}

/** Above this many values, a case saves memory by working out a scenario's amounts each time that they are read. */
const MOST_KEPT_VALUES = 20_000_000;

const range = (from: number, count: number): number[] =>
  Array.from({ length: count }, (_, index) => from + index);

const sortKeys = (_: string, value: unknown): unknown =>
  typeof value === "object" && value && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

function splitRealizations(spec: CaseSpec, models: BlockModel[]): { training: number; heldOut: number } {
  const paths = Object.values(spec.prices).flatMap((price) =>
    typeof price === "object" && "paths" in price ? [price.paths.length] : [],
  );
  // A mine with a single model is known for certain, and pairs with every realization of the others.
  const counts = models.map((model) => model.realizations).filter((count) => count > 1);
  if (spec.realizations) {
    const wanted = spec.realizations.training + spec.realizations.heldOut;
    const most = Math.min(LIMITS.realizations, ...counts);
    if (wanted <= most) return spec.realizations;
    throw new InputError(`${wanted} realizations are asked for, but there are ${most}. Ask for fewer.`, {
      field: "realizations",
    });
  }
  if (new Set(counts).size > 1)
    throw new InputError(
      `The mines have ${counts.join(" and ")} realizations. Say in "realizations" how many to use.`,
      { field: "mines" },
    );
  const count = counts[0] ?? paths[0] ?? 1;
  return { training: count - Math.floor(count / 3), heldOut: Math.floor(count / 3) };
}

function joined<Values extends Float64Array | Uint16Array>(
  parts: Values[],
  allocate: (length: number) => Values,
): Values {
  if (parts.length === 1) return parts[0];
  const all = allocate(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((offset, part) => {
    all.set(part, offset);
    return offset + part.length;
  }, 0);
  return all;
}

/** A checked case with its block models loaded and clustered. Get one from `loadCase`. */
export class Case {
  /** The case as data, with every default filled in. Change a copy and pass it to `loadCase` for a variant. */
  readonly spec: CaseSpec;
  /** The numbers, from 1, of the realizations that plans are fitted to. */
  readonly training: number[];
  /** The numbers of the realizations that are kept unseen, to judge plans on. */
  readonly heldOut: number[];
  /** What was assumed or looks wrong. */
  readonly warnings: string[] = [];
  /** The clusters that carry the destination policy, by mine and material. */
  readonly clusters: MaterialClusters[];
  /** @internal */
  readonly complex: Complex;
  /** @internal */
  readonly mines: Mine[];
  /** @internal */
  readonly blockCount: number;
  /** @internal By name of a metal: the unit that it is counted in. */
  readonly metalUnits = new Map<string, string>();
  /** @internal Loads another case, for a variant whose blocks must be read again. */
  load?: (spec: CaseSpec) => Promise<Case>;
  private readonly scenarios = new Map<number, Scenario>();
  private readonly slopes: Slope[] = [];
  private readonly arcs: Adjacency[] = [];
  private readonly grounds: Ground[] = [];
  private latest?: { realization: number; amounts: Float64Array[] };
  private hashes?: Fingerprint;
  private depositHash?: string;

  /** @internal */
  constructor(spec: CaseSpec, models: BlockModel[], clusters?: MaterialClusters[]) {
    this.spec = spec;
    this.complex = compileComplex(spec);
    const { training, heldOut } = splitRealizations(spec, models);
    this.training = range(1, training);
    this.heldOut = range(1 + training, heldOut);
    let blockCount = 0;
    this.mines = spec.mines.map((mine, index) => {
      const model = models[index];
      blockCount += model.blockCount;
      const orebody = new Orebody(spec, mine, model, `mines[${index}]`, training);
      return { name: mine.name, orebody, model, firstBlock: blockCount - model.blockCount };
    });
    this.blockCount = blockCount;
    this.checkSize();
    this.checkMetalUnits();
    this.clusters = clusters ?? this.mines.flatMap((mine) => this.fitMine(mine));
  }

  /** The training realizations and the complex as plain data, which `orebranch/core` can solve in a browser or a worker. */
  plain(): PlainCase {
    return plainCase(this);
  }

  /** @internal Realizations count from 1. Pass a plan's clusters to classify the blocks by them. */
  scenario(realization: number, clusters: MaterialClusters[] = this.clusters): Scenario {
    const usesCaseClusters =
      clusters === this.clusters || JSON.stringify(clusters) === JSON.stringify(this.clusters);
    const cached = usesCaseClusters ? this.scenarios.get(realization) : undefined;
    if (cached) return cached;
    // Read now even if they are not kept, so that a faulty realization is refused before a search uses it.
    const amounts = this.amountsOf(realization);
    let first = 0;
    const classes = this.mines.map(({ name, orebody }) => {
      const mineClusters = clusters.filter(({ mine }) => mine === name);
      const classified = classifyBlocks(orebody.clusterInput(realization - 1), mineClusters, first);
      first += mineClusters.reduce((count, { centroids }) => count + centroids.length, 0);
      return classified;
    });
    const scenario = {
      amounts,
      cluster: joined(classes, (length) => new Uint16Array(length)),
      prices: pricePath(this.spec, this.complex.periods, realization - 1),
    };
    if (this.valueCount > MOST_KEPT_VALUES)
      Object.defineProperty(scenario, "amounts", { get: this.amountsOf.bind(this, realization) });
    if (usesCaseClusters) this.scenarios.set(realization, scenario);
    return scenario;
  }

  /** @internal A scenario's tonnes as they lie in the ground, before dilution and ore loss. */
  tonnesInGround({ amounts }: Pick<Scenario, "amounts">): Float64Array {
    const factors = this.mines.map((_, mine) => this.complex.sites[mine].dilution?.factors[TONNES] ?? 1);
    if (factors.every((factor) => factor === 1)) return amounts[TONNES];
    const parts = this.mines.map(({ firstBlock, model }, mine) =>
      amounts[TONNES]
        .subarray(firstBlock, firstBlock + model.blockCount)
        .map((tonnes) => tonnes / factors[mine]),
    );
    return joined<Float64Array>(parts, (length) => new Float64Array(length));
  }

  /** @internal The same clusters, and by default the same block models, under other settings. */
  variant(
    changes: Partial<CaseSpec>,
    models = this.mines.map(({ model }) => model),
    clusters = this.clusters,
  ): Case {
    return Object.assign(new Case({ ...this.spec, ...changes }, models, clusters), { load: this.load });
  }

  /** @internal The same case with a plan's clusters. */
  withClusters(clusters: MaterialClusters[]): Case {
    if (JSON.stringify(clusters) === JSON.stringify(this.clusters)) return this;
    const other = this.variant({}, undefined, clusters);
    other.warnings.push(...this.warnings);
    return other;
  }

  /** @internal The same case with another `risk`, or none. The two share all that has been worked out. */
  withRisk(risk: Risk | undefined): Case {
    const { risk: _, ...spec } = this.spec;
    const depositHash = this.fingerprint.deposit;
    const changes = { spec: risk ? { ...spec, risk } : spec, depositHash, hashes: undefined };
    return Object.assign(Object.create(Case.prototype), this, changes);
  }

  /** @internal */
  slope(mine: number): Slope {
    const { name, orebody } = this.mines[mine];
    const { slope, materialColumn } = this.spec.mines[mine];
    this.slopes[mine] ??= slopeOfBlocks(
      { ...slope, rockColumn: slope.rockColumn ?? materialColumn },
      orebody.typicalColumns,
      (setting) => `mines[${mine}].slope.${setting}`,
      (warning) => orebody.warnings.push(`${name}: ${warning}`),
    );
    return this.slopes[mine];
  }

  /** @internal The slope's arcs within one mine, by that mine's block numbers. */
  predecessors(mine: number): Adjacency {
    this.arcs[mine] ??= slopePredecessors(this.mines[mine].model, this.slope(mine));
    return this.arcs[mine];
  }

  /** @internal Where and when one mine may dig, by that mine's block numbers. */
  ground(mine: number): Ground {
    this.grounds[mine] ??= groundOf({
      spec: this.spec,
      complex: this.complex,
      orebody: this.mines[mine].orebody,
      predecessors: () => this.predecessors(mine),
      field: `mines[${mine}]`,
    });
    return this.grounds[mine];
  }

  /** @internal The one scenario of mean grades and mean prices, classified by this case's clusters. */
  averageScenario(): Scenario {
    const paths = this.training.map((realization) => this.scenario(realization).prices);
    const models = this.mines.map(({ orebody }) => orebody.averageModel());
    const average = this.variant({ realizations: { training: 1, heldOut: 0 } }, models);
    const prices = paths[0].map((row, period) =>
      row.map((_, price) => paths.reduce((sum, path) => sum + path[period][price], 0) / paths.length),
    );
    return { ...average.scenario(1), prices };
  }

  /** @internal */
  get fingerprint(): Fingerprint {
    if (this.hashes) return this.hashes;
    this.depositHash ??= this.hashOfDeposit();
    // How a file was named, saved or described does not change the problem.
    const { $schema, name, description, published, firstYear, mines, ...rest } = this.spec;
    const settings = {
      ...rest,
      mines: mines.map((mine, index) => {
        const { blockSize, rotation } = this.mines[index].model.grid;
        // Which way the grid faces matters only to slopes that are given by azimuth.
        const isTurned = rotation && (mine.slope.byAzimuth || mine.slope.byRock);
        // The deposit's hash has what is mined out, and the schedule that is given is no part of the problem.
        const { minedOut, scheduleColumn, ...rest } = mine;
        return { ...rest, deposit: isTurned ? [...blockSize, rotation] : blockSize };
      }),
    };
    this.hashes = {
      deposit: this.depositHash,
      settings: createHash("sha256").update(JSON.stringify(settings, sortKeys)).digest("hex"),
    };
    return this.hashes;
  }

  private hashOfDeposit(): string {
    const deposit = createHash("sha256");
    for (const { model } of this.mines) deposit.update(model.ix).update(model.iy).update(model.iz);
    for (const realization of this.training)
      for (const amounts of this.scenario(realization).amounts) deposit.update(amounts);
    for (const mine of this.mines.keys()) {
      const { excluded, due, pushback } = this.ground(mine);
      for (const marks of [excluded, due, pushback]) if (marks) deposit.update(marks);
      const slope = this.slope(mine);
      if ("zone" in slope) deposit.update(slope.zone).update(JSON.stringify(slope.angles));
    }
    return deposit.digest("hex");
  }

  private get valueCount(): number {
    return this.blockCount * (this.training.length + this.heldOut.length) * this.complex.primaries.length;
  }

  private amountsOf(realization: number): Float64Array[] {
    if (this.latest?.realization === realization) return this.latest.amounts;
    const byMine = this.mines.map(({ orebody }) => orebody.amounts(realization - 1));
    const amounts = this.complex.primaries.map((name, primary) =>
      joined(
        byMine.map((mineAmounts, mine) => {
          const values = mineAmounts.get(name) ?? new Float64Array(this.mines[mine].model.blockCount);
          const factor = this.complex.sites[mine].dilution?.factors[primary];
          return factor ? values.map((value) => factor * value) : values;
        }),
        (length) => new Float64Array(length),
      ),
    );
    this.latest = { realization, amounts };
    return amounts;
  }

  private fitMine({ name, orebody }: Mine): MaterialClusters[] {
    const inputs = this.training.map((realization) => orebody.clusterInput(realization - 1));
    return orebody.mine.materials.map((material, index) => ({
      mine: name,
      material: material.name,
      attributes: orebody.clusterAttributes,
      ...fitClusters(
        inputs,
        index,
        material.clusters,
        `${this.spec.clusterSeed}/${index}`,
        orebody.mine.cutOffOn !== undefined,
      ),
    }));
  }

  private checkSize(): void {
    const clusters = this.spec.mines
      .flatMap((mine) => mine.materials)
      .reduce((sum, material) => sum + material.clusters, 0);
    if (clusters > LIMITS.clusters)
      throw new InputError(`${clusters} clusters are over the limit of ${LIMITS.clusters}. Ask for fewer.`, {
        field: "mines",
      });
    const values = this.valueCount;
    if (values > LIMITS.values)
      throw new InputError(
        `Blocks x realizations x primary attributes is ${values}, over the limit of ${LIMITS.values}. Use fewer realizations.`,
        { field: "realizations" },
      );
  }

  private checkMetalUnits(): void {
    const units = this.metalUnits;
    this.spec.mines.forEach((mine, index) => {
      for (const [name, grade] of Object.entries(mine.grades)) {
        const unit = units.get(name) ?? metalUnitOf(grade);
        if (unit !== metalUnitOf(grade))
          throw new InputError(`Another mine counts ${name} in ${unit}. Set "metalUnit" to "${unit}".`, {
            field: `mines[${index}].grades.${name}`,
          });
        units.set(name, unit);
      }
    });
  }
}
