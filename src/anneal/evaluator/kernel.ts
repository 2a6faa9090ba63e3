/**
 * Writes the search's inner loop for one group as WebAssembly, which works on two scenarios at once and without
 * branches. It is the same arithmetic as `plan/flow.ts`, which is the one to read, and from which every reported
 * figure comes.
 */
import { receivedSlot, TONNES, yearsSlot } from "../../complex/complex";
import type { Formula } from "../../complex/formula";
import { DOUBLE, INT, type Layout, WORD } from "./layout";
import type { Assembly, Body } from "./wasm/assembly";
import { type Code, int, pair } from "./wasm/instructions";

/** One period of one group, in two lanes. */
class GroupWriter {
  /** By site and slot. */
  private readonly slots: Code[][] = [];
  private readonly zero: Code;
  private readonly one: Code;
  private cash: Code;
  private penalty: Code;
  /** A mask of the lanes in which a closing stock has changed. */
  changed: Code;
  /** Where the two lanes' amounts begin. */
  private readonly amounts: Code[];

  constructor(
    private readonly assembly: Assembly,
    private readonly body: Body,
    private readonly layout: Layout,
    private readonly period: Code,
    private readonly lanes: Code[],
  ) {
    this.zero = this.hold(assembly.constant(0));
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
    for (const site of sites) if (!piles.includes(site)) this.treat(site);
    for (const site of piles) this.close(site);
    const worth = pair["-"](
      pair["*"](this.setting(column.discount), this.cash),
      pair["*"](this.setting(column.riskDiscount), this.penalty),
    );
    const now = this.hold(worth);
    return pair["-"](now, this.exchange(this.inRow(1), at.accounts + DOUBLE * worthOf[group], now));
  }

  private hold(value: Code): Code {
    return this.body.variable("pair", value);
  }

  private inRow(perLane: number): Code[] {
    const row = int.times(this.period, DOUBLE * this.layout.periodStride);
    return this.lanes.map((lane) =>
      this.body.variable("int", int.add(row, int.times(lane, DOUBLE * perLane))),
    );
  }

  private gather([first, second]: Code[], offset: number): Code {
    return this.hold(pair.loadSecond([second, offset], pair.loadFirst([first, offset])));
  }

  /** Stores a value, and returns the one that it replaces. */
  private exchange(addresses: Code[], offset: number, value: Code): Code {
    const before = this.gather(addresses, offset);
    this.body.do(pair.storeFirst([addresses[0], offset], value));
    this.body.do(pair.storeSecond([addresses[1], offset], value));
    return before;
  }

  private setting(column: number): Code {
    const { at, column: columns } = this.layout;
    return pair.loadTwice([int.times(this.period, DOUBLE * columns.end), at.settings + DOUBLE * column]);
  }

  private add(site: number, slot: number, amount: Code): void {
    this.slots[site][slot] = this.hold(pair["+"](this.slots[site][slot], amount));
  }

  private formula(formula: Formula, site: number): Code {
    const { assembly, one, zero } = this;
    if (formula.kind === "number") return assembly.constant(formula.value);
    if (formula.kind === "slot") return this.slots[site][formula.slot];
    if (formula.kind === "curve") {
      const input = this.formula(formula.operand, site);
      return formula.points.slice(1).reduce((total, [x, y], index) => {
        const [x0, y0] = formula.points[index];
        const along = pair.min(
          pair.max(pair["-"](input, assembly.constant(x0)), zero),
          assembly.constant(x - x0),
        );
        return this.hold(pair["+"](total, pair["*"](along, assembly.constant((y - y0) / (x - x0)))));
      }, assembly.constant(formula.points[0][1]));
    }
    const [a, b = zero, c] = formula.operands.map((operand) => this.formula(operand, site));
    const isTrue = (value: Code): Code => pair["!="](value, zero);
    const { operator } = formula;
    switch (operator) {
      case "+":
      case "-":
      case "*":
      case "min":
      case "max":
        return this.hold(pair[operator](a, b));
      case "abs":
      case "sqrt":
        return this.hold(pair[operator](a));
      case "/":
        return this.hold(pair.and(pair["/"](a, b), isTrue(a)));
      case "if":
        return this.hold(pair.choose(b, c, isTrue(a)));
      case "&&":
      case "||":
        return this.hold(pair.and(one, pair[operator === "&&" ? "and" : "or"](isTrue(a), isTrue(b))));
      case "pow":
      case "exp":
      case "log": {
        const [first, second] = [pair.first, pair.second].map((lane) =>
          assembly.call(operator, lane(a), lane(b)),
        );
        return this.hold(pair.withSecond(pair.ofDouble(first), second));
      }
      default:
        return this.hold(pair.and(one, pair[operator](a, b)));
    }
  }

  private load(site: number, pooled: boolean): void {
    const { at, column, complex, inflowOf, lanes, periodStride, stockOf } = this.layout;
    const slots = complex.primaries.map((_, primary) => {
      const amount = this.gather(this.amounts, at.accounts + DOUBLE * (inflowOf[site] + primary));
      return pooled ? this.hold(pair["/"](amount, this.assembly.constant(lanes))) : amount;
    });
    const prices = this.lanes.map((lane) =>
      int.times(int.add(int.times(this.period, lanes), lane), DOUBLE * complex.priceNames.length),
    );
    slots[yearsSlot(complex)] = this.setting(column.years);
    slots.push(
      ...complex.priceNames.map((_, price) =>
        pair.loadSecond(
          [prices[1], at.prices + DOUBLE * price],
          pair.loadFirst([prices[0], at.prices + DOUBLE * price]),
        ),
      ),
    );
    this.slots[site] = slots;
    if (complex.sites[site].kind !== "stockpile") return;
    slots.push(slots[TONNES], this.zero);
    for (const primary of complex.primaries.keys())
      this.add(
        site,
        primary,
        this.gather(this.amounts, at.accounts + DOUBLE * (stockOf[site] + primary - periodStride)),
      );
  }

  private treat(site: number): void {
    const { links, primaries, sites } = this.layout.complex;
    const received = receivedSlot(this.layout.complex);
    const flow = (link: number): Code => this.setting(this.layout.column.flow + link);
    links.forEach(({ from, to }, link) => {
      if (to !== site || sites[from].kind !== "stockpile") return;
      const [pile, measure] = [this.slots[from], sites[site].feedMeasure];
      const room = this.hold(pair["-"](flow(link), this.slots[site][measure]));
      const isDrawn = pair.and(pair[">"](room, this.zero), pair[">"](pile[measure], this.zero));
      const share = this.hold(pair.and(pair.min(pair["/"](room, pile[measure]), this.one), isDrawn));
      this.add(from, received + 1, pair["*"](share, pile[TONNES]));
      for (const primary of primaries.keys()) {
        this.add(site, primary, pair["*"](share, pile[primary]));
        pile[primary] = this.hold(pair["*"](pile[primary], pair["-"](this.one, share)));
      }
    });
    this.account(site);
    links.forEach(({ from, to }, link) => {
      if (from !== site) return;
      const sent = sites[site].output.map((formula) => pair["*"](flow(link), this.formula(formula, site)));
      for (const [primary, amount] of sent.entries()) this.add(to, primary, amount);
      if (sites[to].kind === "stockpile") this.add(to, received, sent[TONNES]);
    });
  }

  private close(site: number): void {
    const { at, complex, stockOf } = this.layout;
    this.account(site);
    for (const primary of complex.primaries.keys()) {
      const stock = this.slots[site][primary];
      const before = this.exchange(this.amounts, at.accounts + DOUBLE * (stockOf[site] + primary), stock);
      this.changed = this.hold(pair.or(this.changed, pair["!="](stock, before)));
    }
  }

  private account(site: number): void {
    const { complex, column, scaled } = this.layout;
    const { attributes, revenueSlot, costSlot } = complex.sites[site];
    const slots = this.slots[site];
    for (const { slot, formula } of attributes) {
      const effect = scaled.findIndex((entry) => entry.site === site && entry.slot === slot);
      const value = this.formula(formula, site);
      slots[slot] = effect < 0 ? value : this.hold(pair["*"](value, this.setting(column.scale + effect)));
    }
    this.cash = this.hold(pair["+"](this.cash, pair["-"](slots[revenueSlot], slots[costSlot])));
    complex.targets.forEach((target, index) => {
      const charge = (excess: Code, cost: number): void => {
        const fine = pair["*"](pair.max(excess, this.zero), this.assembly.constant(cost));
        this.penalty = this.hold(
          pair["+"](
            this.penalty,
            target.isRatio ? pair.and(fine, pair[">"](slots[TONNES], this.zero)) : fine,
          ),
        );
      };
      if (target.site !== site) return;
      if (target.shortageCost > 0)
        charge(pair["-"](this.setting(column.lower + index), slots[target.slot]), target.shortageCost);
      if (target.surplusCost > 0)
        charge(pair["-"](slots[target.slot], this.setting(column.upper + index)), target.surplusCost);
    });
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
        const own = [first, second].map((bit) => body.variable("int", int.add(int.times(word, WORD), bit)));
        const writer = new GroupWriter(assembly, body, layout, period, own);
        body.set(gain, pair["+"](gain, pair["*"](weight, writer.write(group))));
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
