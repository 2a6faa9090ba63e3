/** The loops over scenarios that keep the accounts, written as WebAssembly for one problem's sizes. */
import { pow } from "../../core/math/pow";
import type { Complex } from "../../core/model/complex";
import { defineKernel } from "./kernel";
import { DOUBLE, INT, type Layout, ROUTE_LENGTH, SHORT, type Tables, WORD } from "./layout";
import { Assembly, type Body } from "./wasm/assembly";
import { type Code, int, type Place, pair } from "./wasm/instructions";

export interface Routines {
  /** Adds `sign` times the block in a slot to its mine, and to wherever its cluster goes in each scenario. */
  book(slot: number, mine: number, period: number, sign: number): void;
  /** Moves a block from one period's cluster totals to another's. */
  moveTotals(slot: number, from: number, to: number): void;
  /** Revalues what is touched from period `first` to `last`, and onward while stocks change. Returns the gain. */
  revalue(first: number, last: number): number;
  /** Saves the touched accounts, or restores them, and marks them untouched. */
  close(first: number, last: number, keep: number): void;
}

/** Sets each of `count` doubles to what `combine` makes of it and the source's, two at a time. */
function update(
  body: Body,
  [to, toOffset]: Place,
  [from, fromOffset]: Place,
  count: number,
  combine: (target: Code, source: Code) => Code,
): void {
  for (let index = 0; index < count; index += 2) {
    const [load, store] = index + 1 < count ? [pair.load, pair.store] : [pair.loadFirst, pair.storeFirst];
    const target: Place = [to, toOffset + DOUBLE * index];
    body.do(store(target, combine(load(target), load([from, fromOffset + DOUBLE * index]))));
  }
}

/** Runs `write` for each lane of a block, with the address of its amounts and its cluster there. */
function eachLane(
  body: Body,
  { at, complex, lanes }: Layout,
  block: Code,
  write: (lane: Code, amounts: Place, cluster: Code) => void,
): void {
  body.count(lanes, (lane) => {
    const entry = body.variable("int", int.add(int.times(block, lanes), lane));
    const amounts = body.variable("int", int.times(entry, DOUBLE * complex.primaries.length));
    write(lane, [amounts, at.amounts], int.loadShort([int.times(entry, SHORT), at.cluster]));
  });
}

function defineBook(assembly: Assembly, layout: Layout): void {
  const { at, clusters, complex, words } = layout;
  const width = complex.primaries.length;
  assembly.define("book", ["int", "int", "int", "double"], [], (body, block, mine, period, sign) => {
    const factor = body.variable("pair", pair.ofDouble(sign));
    const first = body.variable("int", int.times(period, clusters + complex.mineCount));
    const routeOf = (index: Code): Code =>
      body.variable("int", int.times(int.add(first, index), INT * ROUTE_LENGTH));
    // All bits set (-1), or 0 for a pooled site, which has lane 0 only.
    const laneMask = (route: Code): Code => int.load([route, at.routes + INT]);
    const deliver = (route: Code, lane: Code, amounts: Place): void => {
      const routeLane = body.variable("int", int.and(lane, laneMask(route)));
      const cell = body.variable(
        "int",
        int.times(int.add(int.load([route, at.routes]), int.times(routeLane, width)), DOUBLE),
      );
      const word = words > 1 ? int.shiftRight(routeLane, int.of(Math.log2(WORD))) : int.of(0);
      const mark: Place = [
        body.variable("int", int.times(int.add(int.load([route, at.routes + 2 * INT]), word), INT)),
        at.touched,
      ];
      update(body, [cell, at.accounts], amounts, width, (held, amount) =>
        pair["+"](held, pair["*"](factor, amount)),
      );
      body.do(int.store(mark, int.or(int.load(mark), int.shiftLeft(int.of(1), routeLane))));
    };
    const mineRoute = routeOf(int.add(int.of(clusters), mine));
    body.if(laneMask(mineRoute), () =>
      eachLane(body, layout, block, (lane, amounts) => deliver(mineRoute, lane, amounts)),
    );
    // A pooled mine takes the sum over the lanes in one step.
    body.if(int.add(laneMask(mineRoute), int.of(1)), () =>
      deliver(mineRoute, int.of(0), [int.times(block, DOUBLE * width), at.sums]),
    );
    eachLane(body, layout, block, (lane, amounts, cluster) => deliver(routeOf(cluster), lane, amounts));
  });
}

function defineMoveTotals(assembly: Assembly, layout: Layout): void {
  const { at, clusters, complex, lanes } = layout;
  const width = complex.primaries.length;
  assembly.define("moveTotals", ["int", "int", "int"], [], (body, block, from, to) => {
    eachLane(body, layout, block, (lane, amounts, cluster) => {
      const [old, now] = [from, to].map((period) =>
        body.variable(
          "int",
          int.times(
            int.add(int.times(int.add(int.times(period, clusters), cluster), lanes), lane),
            DOUBLE * width,
          ),
        ),
      );
      update(body, [old, at.totals], amounts, width, pair["-"]);
      update(body, [now, at.totals], amounts, width, pair["+"]);
    });
  });
}

/** Runs `write` for each period and group in which a lane is touched, with the place of the first word of its marks. */
function eachTouched(
  body: Body,
  layout: Layout,
  first: Code,
  last: Code,
  write: (period: Code, group: number, marks: Place) => void,
): void {
  const { at, groups, complex, words } = layout;
  const period = first;
  body.while(
    int.and(int.below(period, int.add(last, int.of(1))), int.below(period, int.of(complex.periods.length))),
    () => {
      const row = body.variable("int", int.times(period, INT * groups.length * words));
      for (const group of groups.keys()) {
        const offset = at.touched + INT * group * words;
        const marks = Array.from({ length: words }, (_, word) => int.load([row, offset + INT * word]));
        body.if(
          marks.reduce((any, mark) => int.or(any, mark)),
          () => {
            write(period, group, [row, offset]);
            // A stockpile may have touched the next period too.
            body.set(last, int.choose(last, int.add(period, int.of(1)), int.below(period, last)));
          },
        );
      }
      body.set(period, int.add(period, int.of(1)));
    },
  );
}

function defineRevalue(assembly: Assembly, layout: Layout): void {
  for (const group of layout.groups.keys()) defineKernel(assembly, layout, group, `group${group}`);
  assembly.define("revalue", ["int", "int"], ["double"], (body, first, last) => {
    const gain = body.variable("pair", assembly.constant(0));
    eachTouched(body, layout, first, last, (period, group) =>
      body.set(gain, pair["+"](gain, assembly.call(`group${group}`, period))),
    );
    body.do(pair.first(pair["+"](gain, pair.ofDouble(pair.second(gain)))));
  });
}

function defineClose(assembly: Assembly, layout: Layout): void {
  const { at, groups, complex, entriesOf, inflowOf, periodStride, stockOf, words } = layout;
  assembly.define("close", ["int", "int", "int"], [], (body, first, last, keep) => {
    const [working, saved] = [int.of(at.accounts), int.of(at.saved)];
    const ends = [int.choose(saved, working, keep), int.choose(working, saved, keep)].map((end) =>
      body.variable("int", end),
    );
    eachTouched(body, layout, first, last, (period, group, [row, offset]) =>
      body.count(words, (word) => {
        const mark: Place = [int.add(row, int.times(word, INT)), offset];
        const left = body.variable("int", int.load(mark));
        body.do(int.store(mark, int.of(0)));
        body.while(left, () => {
          const lane = body.variable("int", int.add(int.times(word, WORD), int.lowestBit(left)));
          body.set(left, int.and(left, int.subtract(left, int.of(1))));
          const copy = (parts: number[], count: number): void => {
            const cell = int.times(int.add(int.times(period, periodStride), int.times(lane, count)), DOUBLE);
            const [to, from] = ends.map((end) => body.variable("int", int.add(end, cell)));
            for (const part of parts)
              update(body, [to, DOUBLE * part], [from, DOUBLE * part], count, (_, source) => source);
          };
          copy(
            groups[group].sites.flatMap((site) => [
              inflowOf[site],
              ...(site in stockOf ? [stockOf[site]] : []),
            ]),
            complex.primaries.length,
          );
          copy(entriesOf[group], 1);
        });
      }),
    );
  });
}

/** Writing the code takes longer than a short search. It depends only on the complex and on the sizes in the key. */
const written = new WeakMap<Complex, Map<string, Assembly>>();

/** The routines, and the empty tables that they work on. */
export function compileRoutines(layout: Layout): { routines: Routines; tables: Tables } {
  const { complex, clusters, groups, keepsTotals, lanes, queues, slots } = layout;
  const known = written.get(complex) ?? new Map<string, Assembly>();
  const key = JSON.stringify([clusters, lanes, slots, groups, queues, keepsTotals]);
  let assembly = known.get(key);
  if (!assembly) {
    assembly = new Assembly(layout.bytes, { pow, exp: Math.exp, log: Math.log });
    for (const define of [defineBook, defineMoveTotals, defineRevalue, defineClose]) define(assembly, layout);
    written.set(complex, known.set(key, assembly));
  }
  const { exports, memory } = assembly.instantiate<Routines>();
  return { routines: exports, tables: layout.tablesIn(memory) };
}
