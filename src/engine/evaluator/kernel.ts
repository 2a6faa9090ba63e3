/**
 * Writes the search's inner loop for one group of sites as WebAssembly, which works on two scenarios at once and
 * without branches. It is the same arithmetic as `core/ledger/flow.ts`, which is the one to read, and from which
 * every reported figure comes.
 */

import { receivedSlot, reclaimedSlot, TONNES } from "../../core/model/complex";
import type { Formula } from "../../core/model/formula";
import { DOUBLE, INT, type Layout, WORD } from "./layout";
import { type GroupContext, OverflowWriter } from "./overflow-kernel";
import type { Assembly, Body } from "./wasm/assembly";
import { type Code, int, type Place, pair } from "./wasm/instructions";

/** One period of one group, in two lanes. */
class GroupWriter implements GroupContext {
  /** By site and slot. */
  readonly slots: Code[][] = [];
  readonly before: Code[][] = [];
  readonly zero: Code;
  readonly one: Code;
  private readonly overflow = new OverflowWriter(this);
  /** By site outside the group: what has overflowed to it. */
  private readonly overflowed = new Map<number, Code[]>();
  private cash: Code;
  private penalty: Code;
  /** A mask of the lanes in which a closing stock or a total to date has changed. */
  changed: Code;
  /** Where the two lanes' amounts begin. */
  private readonly amounts: Code[];

  constructor(
    readonly assembly: Assembly,
    readonly body: Body,
    readonly layout: Layout,
    readonly period: Code,
    readonly lanes: Code[],
  ) {
    this.zero = this.local(assembly.constant(0));
    this.one = assembly.constant(1);
    [this.cash, this.penalty, this.changed] = [this.zero, this.zero, this.zero];
    this.amounts = this.inRow(layout.complex.primaries.length);
  }

  /** Writes the accounts, and returns by how much each lane's worth has changed. */
  write(group: number): Code {
    const { at, groups, column, complex, worthOf } = this.layout;
    const { sites, pooled } = groups[group];
    const piles = sites.filter((site) => complex.sites[site].kind === "stockpile");
    for (const site of sites) this.load(site, pooled);
    for (const { site, action } of complex.steps.filter((step) => sites.includes(step.site)))
      if (action === "admit") this.overflow.admit(site);
      else this.treat(site);
    for (const site of piles) this.close(site);
    for (const [site, amounts] of this.overflowed) {
      const [withIt, without] = [amounts, amounts.map(() => this.zero)].map((feed) =>
        this.cashOf(site, this.derived(site, feed)),
      );
      this.cash = this.local(pair["+"](this.cash, pair["-"](withIt, without)));
    }
    this.noteForLife(group, piles);
    const worth = pair["-"](
      pair["*"](this.setting(column.discount), this.cash),
      pair["*"](this.setting(column.riskDiscount), this.penalty),
    );
    const now = this.local(worth);
    return pair["-"](now, this.exchange(this.inRow(1), at.accounts + DOUBLE * worthOf[group], now));
  }

  /** Adds overflow to a site. One outside the group is linear, so its share of the cash can be counted here. */
  deliver(site: number, amounts: Code[]): void {
    if (!this.slots[site]) {
      const earlier = this.overflowed.get(site);
      this.overflowed.set(
        site,
        earlier?.map((amount, primary) => this.local(pair["+"](amount, amounts[primary]))) ?? amounts,
      );
      return;
    }
    for (const [primary, amount] of amounts.entries()) this.add(site, primary, amount);
    if (this.layout.complex.sites[site].kind === "stockpile")
      this.add(site, receivedSlot(this.layout.complex), amounts[TONNES]);
  }

  derived(site: number, amounts: Code[]): Code[] {
    return this.derive(site, [...amounts, ...this.yearsAndPrices()]);
  }

  local(value: Code): Code {
    return this.body.variable("pair", value);
  }

  private inRow(perLane: number): Code[] {
    const row = int.times(this.period, DOUBLE * this.layout.periodStride);
    return this.lanes.map((lane) =>
      this.body.variable("int", int.add(row, int.times(lane, DOUBLE * perLane))),
    );
  }

  private gather([first, second]: Code[], offset: number): Code {
    return this.local(pair.loadSecond([second, offset], pair.loadFirst([first, offset])));
  }

  /** Stores a value, and returns the one that it replaces. */
  private exchange(addresses: Code[], offset: number, value: Code): Code {
    const before = this.gather(addresses, offset);
    this.body.do(pair.storeFirst([addresses[0], offset], value));
    this.body.do(pair.storeSecond([addresses[1], offset], value));
    return before;
  }

  setting(column: number): Code {
    const { at, column: columns } = this.layout;
    return pair.loadTwice([int.times(this.period, DOUBLE * columns.end), at.settings + DOUBLE * column]);
  }

  private add(site: number, slot: number, amount: Code): void {
    this.slots[site][slot] = this.local(pair["+"](this.slots[site][slot], amount));
  }

  private formula(formula: Formula, slots: Code[]): Code {
    const { assembly, one, zero } = this;
    if (formula.kind === "number") return assembly.constant(formula.value);
    if (formula.kind === "slot") return slots[formula.slot];
    if (formula.kind === "curve") {
      const input = this.formula(formula.operand, slots);
      return formula.points.slice(1).reduce((total, [x, y], index) => {
        const [x0, y0] = formula.points[index];
        const along = pair.min(
          pair.max(pair["-"](input, assembly.constant(x0)), zero),
          assembly.constant(x - x0),
        );
        return this.local(pair["+"](total, pair["*"](along, assembly.constant((y - y0) / (x - x0)))));
      }, assembly.constant(formula.points[0][1]));
    }
    const [a, b = zero, c] = formula.operands.map((operand) => this.formula(operand, slots));
    const isTrue = (value: Code): Code => pair["!="](value, zero);
    const { operator } = formula;
    switch (operator) {
      case "+":
      case "-":
      case "*":
      case "min":
      case "max":
        return this.local(pair[operator](a, b));
      case "abs":
      case "sqrt":
        return this.local(pair[operator](a));
      case "/":
        return this.local(pair.and(pair["/"](a, b), isTrue(a)));
      case "if":
        return this.local(pair.choose(b, c, isTrue(a)));
      case "&&":
      case "||":
        return this.local(pair.and(one, pair[operator === "&&" ? "and" : "or"](isTrue(a), isTrue(b))));
      case "pow":
      case "exp":
      case "log": {
        const [first, second] = [pair.first, pair.second].map((lane) =>
          assembly.call(operator, lane(a), lane(b)),
        );
        return this.local(pair.withSecond(pair.ofDouble(first), second));
      }
      default:
        return this.local(pair.and(one, pair[operator](a, b)));
    }
  }

  private yearsAndPrices(): Code[] {
    const { at, column, complex, lanes } = this.layout;
    const [first, second] = this.lanes.map((lane) =>
      int.times(int.add(int.times(this.period, lanes), lane), DOUBLE * complex.priceNames.length),
    );
    const prices = complex.priceNames.map((_, price) =>
      pair.loadSecond(
        [second, at.prices + DOUBLE * price],
        pair.loadFirst([first, at.prices + DOUBLE * price]),
      ),
    );
    return [this.setting(column.years), ...prices];
  }

  private load(site: number, pooled: boolean): void {
    const { at, complex, inflowOf, lanes, periodStride, stockOf, toDateOf } = this.layout;
    const slots = complex.primaries.map((_, primary) => {
      const amount = this.gather(this.amounts, at.accounts + DOUBLE * (inflowOf[site] + primary));
      return pooled ? this.local(pair["/"](amount, this.assembly.constant(lanes))) : amount;
    });
    slots.push(...this.yearsAndPrices());
    const before: Code[] = [];
    [this.slots[site], this.before[site]] = [slots, before];
    complex.targets.forEach((target, index) => {
      if (target.site === site && target.isWholeLife)
        before[target.slot] = this.gather(
          this.inRow(1),
          at.accounts + DOUBLE * (toDateOf[index] - periodStride),
        );
    });
    if (complex.sites[site].kind !== "stockpile") return;
    slots.push(slots[TONNES], this.zero);
    for (const primary of complex.primaries.keys()) {
      before[primary] = this.gather(
        this.amounts,
        at.accounts + DOUBLE * (stockOf[site] + primary - periodStride),
      );
      this.add(site, primary, before[primary]);
    }
  }

  private treat(site: number): void {
    const { links, primaries, sites } = this.layout.complex;
    const received = receivedSlot(this.layout.complex);
    const flow = (link: number): Code => this.setting(this.layout.column.flow + link);
    this.balanceDilution(site);
    links.forEach(({ from, to }, link) => {
      if (to !== site || sites[from].kind !== "stockpile") return;
      const [pile, measure] = [this.slots[from], sites[site].feedMeasure];
      const room = this.local(pair["-"](flow(link), this.slots[site][measure]));
      const isDrawn = pair.and(pair[">"](room, this.zero), pair[">"](pile[measure], this.zero));
      const wanted = pair.and(pair.min(pair["/"](room, pile[measure]), this.one), isDrawn);
      const share = this.overflow.drawable(from, to, wanted);
      this.add(from, received + 1, pair["*"](share, pile[TONNES]));
      for (const primary of primaries.keys()) {
        this.add(site, primary, pair["*"](share, pile[primary]));
        pile[primary] = this.local(pair["*"](pile[primary], pair["-"](this.one, share)));
      }
    });
    this.account(site);
    links.forEach(({ from, to }, link) => {
      if (from !== site) return;
      const sent = sites[site].output.map((formula) =>
        this.local(pair["*"](flow(link), this.formula(formula, this.slots[site]))),
      );
      this.deliver(to, sent);
      this.overflow.noteOutput(to, sent);
    });
  }

  private balanceDilution(site: number): void {
    const { dilution } = this.layout.complex.sites[site];
    if (!dilution) return;
    const slots = this.slots[site];
    const differences = dilution.factors.map((factor, primary) => {
      const delivered = slots[primary];
      slots[primary] = this.local(pair["/"](delivered, this.assembly.constant(factor)));
      return this.local(pair["-"](slots[primary], delivered));
    });
    this.deliver(dilution.dump, differences);
  }

  private close(site: number): void {
    const { at, complex, stockOf } = this.layout;
    this.account(site);
    for (const primary of complex.primaries.keys()) {
      this.carry(this.amounts, at.accounts + DOUBLE * (stockOf[site] + primary), this.slots[site][primary]);
    }
  }

  /** Stores a value that the next period begins with. */
  private carry(addresses: Code[], offset: number, value: Code): void {
    this.changed = this.local(
      pair.or(this.changed, pair["!="](value, this.exchange(addresses, offset, value))),
    );
  }

  /** Fills in a site's hereditary attributes. */
  private derive(site: number, slots: Code[]): Code[] {
    const { complex, column, scaled } = this.layout;
    for (const { slot, formula } of complex.sites[site].attributes) {
      const effect = scaled.findIndex((entry) => entry.site === site && entry.slot === slot);
      const value = this.formula(formula, slots);
      slots[slot] = effect < 0 ? value : this.local(pair["*"](value, this.setting(column.scale + effect)));
    }
    return slots;
  }

  private cashOf(site: number, slots: Code[]): Code {
    const { revenueSlot, costSlot } = this.layout.complex.sites[site];
    return pair["-"](slots[revenueSlot], slots[costSlot]);
  }

  private account(site: number): void {
    const { at, complex, column, toDateOf } = this.layout;
    const slots = this.derive(site, this.slots[site]);
    this.cash = this.local(pair["+"](this.cash, this.cashOf(site, slots)));
    complex.targets.forEach((target, index) => {
      const charge = (excess: Code, cost: number): void => {
        const penalty = pair["*"](pair.max(excess, this.zero), this.assembly.constant(cost));
        this.penalty = this.local(
          pair["+"](
            this.penalty,
            target.isRatio ? pair.and(penalty, pair[">"](slots[TONNES], this.zero)) : penalty,
          ),
        );
      };
      const { slot, source, isWholeLife, shortageCost, surplusCost } = target;
      if (target.site !== site) return;
      if (isWholeLife) {
        slots[slot] = this.local(pair["+"](this.before[site][slot], slots[source]));
        this.carry(this.inRow(1), at.accounts + DOUBLE * toDateOf[index], slots[slot]);
      }
      // A whole-life shortage outlasts the mine, so the life's accounts charge it.
      if (shortageCost > 0 && !isWholeLife)
        charge(pair["-"](this.setting(column.lower + index), slots[slot]), shortageCost);
      const surplus = pair["-"](slots[slot], this.setting(column.upper + index));
      if (surplusCost > 0) charge(isWholeLife ? pair.min(surplus, slots[source]) : surplus, surplusCost);
    });
  }

  /** Stores what the life's accounts read. */
  private noteForLife(group: number, piles: number[]): void {
    const { at, cashOf, closingValueOf, complex, reclaimedOf } = this.layout;
    const note = (cell: number | undefined, parts: () => Code[]): void => {
      if (cell === undefined) return;
      const total = parts().reduce((sum, part) => pair["+"](sum, part), this.zero);
      this.exchange(this.inRow(1), at.accounts + DOUBLE * cell, this.local(total));
    };
    note(cashOf[group], () => [this.cash]);
    note(reclaimedOf[group], () => piles.map((pile) => this.slots[pile][reclaimedSlot(complex)]));
    note(closingValueOf[group], () =>
      piles.map((pile) => {
        const { closingValue } = complex.sites[pile];
        return closingValue ? this.formula(closingValue, this.slots[pile]) : this.zero;
      }),
    );
  }
}

/**
 * Defines `name(period)`, which revalues the touched lanes of a group and returns the change in their mean worth.
 * A change to a closing stock touches the next period, so it is followed only until it dies out.
 */
export function defineKernel(assembly: Assembly, layout: Layout, group: number, name: string): void {
  const { at, groups, lanes, words } = layout;
  const perPeriod = INT * groups.length * words;
  assembly.define(name, ["int"], ["pair"], (body, period) => {
    const gain = body.variable("pair", assembly.constant(0));
    body.count(words, (word) => {
      const cell = body.variable("int", int.add(int.times(period, perPeriod), int.times(word, INT)));
      const offset = at.touched + INT * group * words;
      const left = body.variable("int", int.load([cell, offset]));
      const onward = body.variable("int", int.load([cell, offset + perPeriod]));
      body.while(left, () => {
        // The last of an odd number of lanes is paired with itself.
        const first = body.variable("int", int.lowestBit(left));
        body.set(left, int.and(left, int.subtract(left, int.of(1))));
        const second = body.variable("int", int.choose(int.lowestBit(left), first, left));
        const weight = body.variable("pair", int.choose(assembly.constant(1), assembly.constant(1, 0), left));
        body.set(left, int.and(left, int.subtract(left, int.of(1))));
        const pairedLanes = [first, second].map((bit) =>
          body.variable("int", int.add(int.times(word, WORD), bit)),
        );
        const writer = new GroupWriter(assembly, body, layout, period, pairedLanes);
        const gains = body.variable("pair", pair["*"](weight, writer.write(group)));
        body.set(gain, pair["+"](gain, gains));
        if (layout.keepsTotals && !groups[group].pooled)
          for (const [side, lane] of pairedLanes.entries()) {
            const place: Place = [body.variable("int", int.times(lane, DOUBLE)), at.laneGains];
            const own = side === 0 ? gains : pair.ofDouble(pair.second(gains));
            body.do(pair.storeFirst(place, pair["+"](pair.loadFirst(place), own)));
          }
        const changed = body.variable("int", pair.bits(writer.changed));
        const bits = [
          int.shiftLeft(int.and(changed, int.of(1)), first),
          int.shiftLeft(int.shiftRight(changed, int.of(1)), second),
        ];
        body.set(onward, int.or(onward, int.or(...bits)));
      });
      body.do(int.store([cell, offset + perPeriod], onward));
    });
    body.do(pair["*"](gain, assembly.constant(groups[group].pooled ? 1 : 1 / lanes)));
  });
}
