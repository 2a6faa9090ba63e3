/** From a case and the state of its mine after some periods, the case that remains. The solver knows nothing of this. */

import { sum } from "../core/math/lists";
import { TIME_TOLERANCE } from "../core/model/complex";
import type { PeriodPlan, Xyz } from "../core/plan/plan";
import { withSharesLeft } from "../deposit/mined-out";
import type { Case } from "./case";
import { blocksWhere } from "./condition";
import { sharesByFloors } from "./mined-out";
import { metalPerTonne } from "./orebody";
import type { CaseSpec, MineSpec } from "./schema";
import { TypicalColumns } from "./typical-columns";
import { yearsUntil } from "./years";

/** A mine as it stands after some periods. Sites and purchases go by name, so that it suits a case that has changed. */
export interface MineState {
  /** The periods that are past, at least one. */
  count: number;
  /** By mine, as in `minedOut`: all that has ever been dug. */
  floors: Map<string, Xyz[]>;
  /** By site and attribute, at the end of the last of them: stocks, and totals to date. */
  slots: Map<string, Map<string, number>>;
  /** By period: what was bought, and all that was spent on things that depreciate. */
  purchases: PeriodPlan["purchases"][];
  outlays: number[];
  /** Tax losses carried forward. */
  losses: number;
}

type Location = CaseSpec["locations"][number];

/** A case and a state, with the years that have passed, and those since the start of each past period. */
interface Context {
  source: Case;
  state: MineState;
  years: number;
  ago: number[];
}

/** A stock of fewer tonnes is rounding. */
const LEAST_STOCK = 1e-3;

/** Drops the rounding error of a sum, so that the case reads well. */
const tidy = (value: number): number => Number(value.toPrecision(12));

const boughtIn = (purchases: PeriodPlan["purchases"], name: string): number =>
  Object.hasOwn(purchases, name) ? purchases[name] : 0;

function targetsLeft({ state }: Context, { name, targets }: Location | MineSpec): Location["targets"] {
  return targets.map((target) => {
    const used = target.wholeLife ? (state.slots.get(name)?.get(`${target.attribute}ToDate`) ?? 0) : 0;
    const left = (limit: number | number[]): number | number[] =>
      Array.isArray(limit) ? limit.slice(state.count).map((own) => own - used) : limit - used;
    const { min, max } = target;
    return {
      ...target,
      ...(min !== undefined && { min: left(min) }),
      ...(max !== undefined && { max: left(max) }),
    };
  });
}

function mineLeft(context: Context, { scheduleColumn, mustMine, drilling, ...mine }: MineSpec): MineSpec {
  const { source, state, years } = context;
  const lengths = source.complex.periods.slice(state.count).map(({ length }) => length);
  const floors = state.floors.get(mine.name) ?? [];
  // The new floors are at or under those of any earlier re-plan.
  const earlier = [mine.minedOut ?? []].flat().filter((dug) => !Object.hasOwn(Object(dug), "floors"));
  const due = mustMine
    ?.map(({ when, byYear }) => ({
      when,
      byYear: tidy(Math.min(yearsUntil(source.complex, byYear) - years, sum(lengths))),
    }))
    .filter(({ byYear }) => byYear > lengths[0] - TIME_TOLERANCE);
  const undrilled = drilling?.filter(
    ({ name }) => !state.purchases.some((purchases) => boughtIn(purchases, name)),
  );
  return {
    ...mine,
    targets: targetsLeft(context, { ...mine }),
    ...(floors.length > 0 && { minedOut: earlier.length > 0 ? [...earlier, { floors }] : { floors } }),
    ...(due?.length && { mustMine: due }),
    ...(undrilled?.length && { drilling: undrilled }),
  };
}

function locationLeft(context: Context, { openingStock, ...location }: Location): Location {
  const held = context.state.slots.get(location.name);
  const tonnes = held?.get("tonnes") ?? 0;
  const left = { ...location, targets: targetsLeft(context, location) };
  if (location.kind !== "stockpile" || tonnes < LEAST_STOCK) return left;
  const { mines } = context.source.spec;
  const amountOf = (name: string): number => held?.get(name) ?? 0;
  const grades = mines
    .flatMap((mine) => Object.entries(mine.grades))
    .map(([name, grade]) => [name, tidy(Math.max(0, amountOf(name)) / tonnes / metalPerTonne(grade))]);
  const additive = mines
    .flatMap((mine) => Object.keys(mine.additive))
    .map((name) => [name, tidy(amountOf(name))]);
  return {
    ...left,
    openingStock: {
      tonnes: tidy(tonnes),
      grades: Object.fromEntries(grades),
      additive: Object.fromEntries(additive),
    },
  };
}

function investmentsLeft({ source, state, years, ago }: Context): CaseSpec["investments"] {
  return source.spec.investments.map(({ initial, bought = [], ...investment }, index) => {
    const { name, branching, leadTime, life, periodicity } = investment;
    const added = ago
      .map((yearsAgo, period) => ({ units: boughtIn(state.purchases[period], name), yearsAgo }))
      .filter(({ units }) => units > 0);
    const current = [
      ...bought.map(({ units, yearsAgo }) => ({ units, yearsAgo: tidy(yearsAgo + years) })),
      ...added,
    ].filter(({ yearsAgo }) => branching || yearsAgo < Math.max(leadTime + life, periodicity));
    return {
      ...investment,
      ...(initial &&
        initial.life > years + TIME_TOLERANCE && {
          initial: { ...initial, life: tidy(initial.life - years) },
        }),
      ...(current.length > 0 && { bought: current }),
      // A base case has its steady fleet, and any plant that has been built.
      baseUnits:
        source.complex.investments[index].baseUnits + (branching ? sum(added.map(({ units }) => units)) : 0),
    };
  });
}

function financeLeft({ source: { spec, complex }, state, years, ago }: Context): CaseSpec["finance"] {
  if (!spec.finance || !complex.finance) return undefined;
  const { capital, tax, ...finance } = spec.finance;
  if (!tax) return { ...finance, opening: {} };
  const { depreciationYears, opening } = complex.finance;
  const assets = [
    ...opening.assets.map((asset) => ({ ...asset, age: years })),
    ...state.outlays.map((amount, period) => ({ amount, years: depreciationYears, age: ago[period] })),
  ];
  const undepreciated = assets
    .filter(({ amount, years: span, age }) => amount > 0 && span > age + TIME_TOLERANCE)
    .map(({ amount, years: span, age }) => ({
      amount: tidy(amount * (1 - age / span)),
      years: tidy(span - age),
    }));
  return {
    ...finance,
    tax: { ...tax, depreciationYears },
    opening: { undepreciated, losses: tidy(state.losses) },
  };
}

/** Lists lose their past. A process has none: its `start` is taken for the price today. */
const pricesLeft = ({ prices }: CaseSpec, count: number): CaseSpec["prices"] =>
  Object.fromEntries(
    Object.entries(prices).map(([name, price]) => {
      if (Array.isArray(price)) return [name, price.slice(count)];
      return [
        name,
        typeof price === "object" && "paths" in price
          ? { paths: price.paths.map((path) => path.slice(count)) }
          : price,
      ];
    }),
  );

/** The case that remains, with the same clusters. Its `spec` is a whole case file, which loads to the same blocks. */
export function remainingCase(source: Case, state: MineState): Case {
  const { spec, complex } = source;
  const years = complex.periods[state.count].start;
  const ago = complex.periods.slice(0, state.count).map(({ start }) => tidy(years - start));
  const context = { source, state, years, ago };
  const models = source.mines.map(({ name, model }, mine) => {
    const floors = state.floors.get(name) ?? [];
    return floors.length > 0
      ? withSharesLeft(model, sharesByFloors(model, floors, `mines[${mine}].minedOut`))
      : model;
  });
  const mines = spec.mines.map((given, index) => {
    const { drilling, ...mine } = mineLeft(context, given);
    const columns = new TypicalColumns(models[index], source.training.length);
    const standing = drilling?.filter(({ samples }) =>
      blocksWhere(columns, samples, "drilling", spec).includes(1),
    );
    return { ...mine, ...(standing?.length && { drilling: standing }) };
  });
  return source.variant(
    {
      $schema: undefined,
      published: undefined,
      periods:
        typeof spec.periods === "number" ? spec.periods - state.count : spec.periods.slice(state.count),
      // The years keep their names.
      firstYear: Number.isInteger(years) ? (spec.firstYear ?? 1) + years : undefined,
      finance: financeLeft(context),
      prices: pricesLeft(spec, state.count),
      mines,
      locations: spec.locations.map((location) => locationLeft(context, location)),
      investments: investmentsLeft(context),
    },
    models,
  );
}
