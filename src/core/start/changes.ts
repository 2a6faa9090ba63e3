/** What the greedy start tries. Each change lists the alternatives to a draft in one respect. */

import { freeInvestments, type Scope } from "../anneal/scope";
import type { OpenOption } from "../branching/open-branch";
import type { Complex } from "../model/complex";
import { copyDecisions, type Decisions, purchasesAreLegal, unitsAtWork } from "../model/decisions";
import { keepAtWork } from "./capacity";
import type { Draft, Slice } from "./fill-periods";

type Change = (draft: Draft) => Draft[];

/** From mining just enough ore for the plants, to mining as fast as the fleet can. */
const ORE_RATIOS = [1, 1.25, 1.6, 2, 3, 5, 100];
/** Above 1 suits a plant whose surplus costs little. */
const FILLS = [0.85, 0.92, 0.96, 1, 1.05, 1.15];
/** Factors by which things are tried smaller and larger. The greedy start repeats them, so they need not be fine. */
const FACTORS = {
  pit: [0.5, 0.75, 0.9, 0.96, 1.04, 1.1],
  oreRatio: [0.75, 1.33],
  fleet: [0, 0.5, 0.75, 1, 1.5, 2, 3],
};

/** For an investment that does not branch: fleets of other sizes, and then each purchase larger, smaller or moved. */
function fleetChanges(complex: Complex, index: number, free: number[]): Change[] {
  const { minUnits, maxUnits } = complex.investments[index];
  const entryOf = (period: number): number => period * complex.investments.length + index;
  const edited = (draft: Draft, edit: (decisions: Decisions) => void): Draft[] => {
    const decisions = copyDecisions(draft.decisions);
    edit(decisions);
    // More trucks are of use only with a higher cut-off, so that is tried with them.
    const ratios = [draft.oreRatio, draft.oreRatio.map((ratio) => 2 * ratio)];
    return purchasesAreLegal(complex, decisions, index)
      ? ratios.map((oreRatio) => ({ ...draft, decisions, oreRatio }))
      : [];
  };
  const resize: Change = (draft) => {
    const most = Math.max(1, ...free.map((period) => unitsAtWork(complex, draft.decisions, index, period)));
    const sizes = [most - 1, most + 1, ...FACTORS.fleet.map((factor) => factor * most)].map(Math.round);
    return [...new Set(sizes)].flatMap((size) =>
      edited(draft, (decisions) => {
        for (const period of free) decisions.units[entryOf(period)] = 0;
        keepAtWork(complex, decisions, index, size, free[0], complex.periods.length);
      }),
    );
  };
  const adjust = (draft: Draft, period: number): Draft[] => {
    const now = draft.decisions.units[entryOf(period)];
    const counts = [now - 1, Math.max(minUnits, now + 1)].filter((n) => n >= minUnits && n <= maxUnits);
    const neighbours = free.filter((other) => now > 0 && Math.abs(other - period) === 1);
    const purchases = [
      ...[...counts, ...(now > 0 ? [0] : [])].map((n) => [period, n]),
      ...neighbours.map((other) => [other, now]),
    ];
    return purchases.flatMap(([when, count]) =>
      edited(draft, ({ units }) => {
        units[entryOf(period)] = 0;
        units[entryOf(when)] = count;
      }),
    );
  };
  return [resize, ...free.toReversed().map((period) => (draft: Draft) => adjust(draft, period))];
}

/** A mode on in all free periods, with the others of its site off, or all of them off. */
function modeDrafts({ modes }: Complex, draft: Draft, chosen: number, firstFree: number): Draft[] {
  return [1, 0].map((isOn) => {
    const mode = draft.decisions.mode.map((was, entry) => {
      const isFree =
        entry >= firstFree * modes.length && modes[entry % modes.length].site === modes[chosen].site;
      return isFree ? isOn * Number(entry % modes.length === chosen) : was;
    });
    return { ...draft, decisions: { ...draft.decisions, mode } };
  });
}

/** All the changes that a scope allows, from those that matter most to the details. `pits` holds each order, in slices. */
export function changesOf(complex: Complex, scope: Scope, open: OpenOption[], pits: Slice[][]): Change[] {
  const { firstFree, freedom } = scope;
  const periods = [...complex.periods.keys()];
  const eachOf = <Item>(items: Item[], drafts: (draft: Draft, item: Item) => Draft[]): Change[] =>
    items.map((item) => (draft) => drafts(draft, item));
  return [
    (draft) => ORE_RATIOS.map((ratio) => ({ ...draft, oreRatio: periods.map(() => ratio) })),
    (draft) => pits.map((slices) => ({ ...draft, slices })),
    (draft) => FACTORS.pit.map((factor) => ({ ...draft, pit: Math.min(1, factor * draft.pit) })),
    (draft) => FILLS.map((fill) => ({ ...draft, fill })),
    ...freeInvestments(complex, scope)
      .filter((index) => !complex.investments[index].branching)
      .flatMap((index) =>
        fleetChanges(complex, index, periods.slice(Math.max(firstFree, freedom.buyFrom[index]))),
      ),
    ...eachOf(freedom.modes ? [...complex.modes.keys()] : [], (draft, mode) =>
      modeDrafts(complex, draft, mode, firstFree),
    ),
    // An option that is taken is tried in every other period.
    ...eachOf(open, (draft, { option, from }) =>
      (option.periodIn(draft.decisions) === null ? [] : periods.slice(from)).map((period) => ({
        ...draft,
        decisions: option.takeIn(draft.decisions, period),
      })),
    ),
    ...eachOf(periods.slice(firstFree), (draft, period) =>
      FACTORS.oreRatio.map((factor) => ({
        ...draft,
        oreRatio: draft.oreRatio.with(period, factor * draft.oreRatio[period]),
      })),
    ),
  ];
}
