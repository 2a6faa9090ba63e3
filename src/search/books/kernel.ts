/**
 * Writes the search's inner loop for one circuit as JavaScript, which runs many times faster than walking
 * formula trees. It is the same arithmetic as `plan/flow.ts`, which is the one to read, and from which every
 * reported figure comes.
 */
import { receivedSlot, TONNES, yearsSlot } from "../../complex/complex";
import { type Curve, type Formula, OPERATORS } from "../../complex/formula";
import { generate } from "./generated";
import type { Layout, Tables } from "./layout";

/** Revalues the touched lanes of a circuit in one period, and returns the change in their mean value. */
export type Kernel = (tables: Tables, period: number) => number;

const OPERATOR_LIST = Object.entries(OPERATORS);

function curveSource(points: Curve): string {
  const pieces = points.slice(1).map(([x, y], i) => {
    const [x0, y0] = points[i];
    return `if (x <= ${x}) return ${y0} + (x - (${x0})) * (${(y - y0) / (x - x0)});`;
  });
  return `(x) => { if (x <= ${points[0][0]}) return ${points[0][1]}; ${pieces.join(" ")} return ${points[points.length - 1][1]}; }`;
}

class KernelWriter {
  private readonly curves: string[] = [];
  private readonly lines: string[] = [];
  /** The columns of the settings row that are read, once for all lanes. */
  private readonly settings = new Set<number>();

  constructor(
    private readonly layout: Layout,
    private readonly circuit: number,
  ) {}

  source(): string {
    const { complex, circuits, column, lanes, words } = this.layout;
    const { sites, pooled } = circuits[this.circuit];
    const piles = sites.filter((site) => complex.sites[site].kind === "stockpile");
    for (const site of sites) this.load(site, pooled);
    for (const site of sites) if (!piles.includes(site)) this.treat(site);
    for (const site of piles) this.close(site);
    const worth = `${this.setting(column.discount)} * cash - ${this.setting(column.riskDiscount)} * penalty`;
    return `
      ${this.curves.map((curve, index) => `const curve${index} = ${curve};`).join("\n")}
      return ({ accounts, touched, settings, prices }, period) => {
        ${[...this.settings].map((at) => `const setting${at} = settings[period * ${column.end} + ${at}];`).join("\n")}
        const row = period * ${this.layout.periodStride};
        let gain = 0;
        for (let word = 0; word < ${words}; word++) {
          const cell = period * ${circuits.length * words} + ${this.circuit * words} + word;
          let onward = 0;
          for (let left = touched[cell]; left !== 0; left &= left - 1) {
            const bit = 31 - Math.clz32(left & -left);
            const lane = word * 32 + bit;
            const at = row + lane * ${complex.primaries.length};
            let cash = 0, penalty = 0;
            ${this.lines.join("\n")}
            const worth = ${worth}, entry = row + ${this.layout.worthOf[this.circuit]} + lane;
            gain += worth - accounts[entry];
            accounts[entry] = worth;
          }
          if (onward !== 0 && period < ${complex.periods.length - 1}) touched[cell + ${circuits.length * words}] |= onward;
        }
        return gain * ${pooled ? 1 : 1 / lanes};
      };`;
  }

  private setting(column: number): string {
    this.settings.add(column);
    return `setting${column}`;
  }

  private formula(formula: Formula, site: number): string {
    if (formula.kind === "number") return `(${formula.value})`;
    if (formula.kind === "slot") return this.slot(site, formula.slot);
    if (formula.kind === "curve")
      return `curve${this.curves.push(curveSource(formula.points)) - 1}(${this.formula(formula.operand, site)})`;
    const operands = formula.operands.map((operand) => this.formula(operand, site));
    if (["+", "-", "*"].includes(formula.operator)) return `(${operands.join(` ${formula.operator} `)})`;
    return `operator${OPERATOR_LIST.findIndex(([name]) => name === formula.operator)}(${operands.join(", ")})`;
  }

  private slot(site: number, slot: number): string {
    const { complex, column, lanes } = this.layout;
    const price = slot - yearsSlot(complex) - 1;
    if (price === -1) return this.setting(column.years);
    if (price >= 0 && price < complex.priceNames.length)
      return `prices[(period * ${lanes} + lane) * ${complex.priceNames.length} + ${price}]`;
    return `site${site}_${slot}`;
  }

  private eachPrimary(line: (primary: number) => string): void {
    this.lines.push(...this.layout.complex.primaries.map((_, primary) => line(primary)));
  }

  private load(site: number, pooled: boolean): void {
    const { complex, inflowOf, lanes, periodStride, stockOf } = this.layout;
    this.eachPrimary(
      (primary) =>
        `let ${this.slot(site, primary)} = accounts[at + ${inflowOf[site] + primary}]${pooled ? ` / ${lanes}` : ""};`,
    );
    if (complex.sites[site].kind !== "stockpile") return;
    const received = receivedSlot(complex);
    this.lines.push(
      `let ${this.slot(site, received)} = ${this.slot(site, TONNES)}, ${this.slot(site, received + 1)} = 0;`,
    );
    this.lines.push("if (period > 0) {");
    this.eachPrimary(
      (primary) => `${this.slot(site, primary)} += accounts[at + ${stockOf[site] + primary - periodStride}];`,
    );
    this.lines.push("}");
  }

  private treat(site: number): void {
    const { links, sites } = this.layout.complex;
    const flow = (link: number): string => this.setting(this.layout.column.flow + link);
    links.forEach(({ from, to }, link) => {
      if (to !== site || sites[from].kind !== "stockpile") return;
      const [held, fed] = [from, site].map((where) => this.slot(where, sites[site].feedMeasure));
      this.lines.push(
        `if (${flow(link)} > ${fed} && ${held} > 0) { const room = ${flow(link)} - ${fed}, share = room < ${held} ? room / ${held} : 1;`,
      );
      this.lines.push(
        `${this.slot(from, receivedSlot(this.layout.complex) + 1)} += share * ${this.slot(from, TONNES)};`,
      );
      this.eachPrimary(
        (primary) =>
          `${this.slot(site, primary)} += share * ${this.slot(from, primary)}; ${this.slot(from, primary)} *= 1 - share;`,
      );
      this.lines.push("}");
    });
    this.account(site);
    links.forEach(({ from, to }, link) => {
      if (from !== site) return;
      const sent = (primary: number): string =>
        `${flow(link)} * ${this.formula(sites[site].output[primary], site)}`;
      this.eachPrimary((primary) => `${this.slot(to, primary)} += ${sent(primary)};`);
      if (sites[to].kind === "stockpile")
        this.lines.push(`${this.slot(to, receivedSlot(this.layout.complex))} += ${sent(TONNES)};`);
    });
  }

  /** Stores a pile's closing stock. A change to it is followed into the next period, until it dies out. */
  private close(site: number): void {
    this.account(site);
    this.eachPrimary((primary) => {
      const [cell, amount] = [
        `accounts[at + ${this.layout.stockOf[site] + primary}]`,
        this.slot(site, primary),
      ];
      return `onward |= (${amount} !== ${cell}) << bit; ${cell} = ${amount};`;
    });
  }

  private account(site: number): void {
    const { complex, column, scaled } = this.layout;
    const { attributes, revenueSlot, costSlot } = complex.sites[site];
    for (const { slot, formula } of attributes) {
      const effect = scaled.findIndex((entry) => entry.site === site && entry.slot === slot);
      this.lines.push(
        `const ${this.slot(site, slot)} = ${this.formula(formula, site)}${effect < 0 ? "" : ` * ${this.setting(column.scale + effect)}`};`,
      );
    }
    this.lines.push(`cash += ${this.slot(site, revenueSlot)} - ${this.slot(site, costSlot)};`);
    complex.targets.forEach((target, index) => {
      if (target.site !== site) return;
      const [amount, applies] = [
        this.slot(site, target.slot),
        target.isRatio ? ` && ${this.slot(site, TONNES)} > 0` : "",
      ];
      const [lower, upper] = [column.lower, column.upper].map((first) => this.setting(first + index));
      if (target.shortageCost > 0)
        this.lines.push(
          `if (${amount} < ${lower}${applies}) penalty += (${lower} - ${amount}) * ${target.shortageCost};`,
        );
      if (target.surplusCost > 0)
        this.lines.push(
          `if (${amount} > ${upper}${applies}) penalty += (${amount} - ${upper}) * ${target.surplusCost};`,
        );
    });
  }
}

export const kernelOf = (layout: Layout, circuit: number): Kernel =>
  generate(
    new KernelWriter(layout, circuit).source(),
    Object.fromEntries(OPERATOR_LIST.map(([, { apply }], index) => [`operator${index}`, apply])),
  );
