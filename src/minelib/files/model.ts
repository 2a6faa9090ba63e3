import { InputError } from "../../core/errors";
import { pow } from "../../core/math/pow";
import type { LinearMine } from "../../engine/lp/relaxation/linear-mine";
import { quoted } from "../../io/block-model/wording";
import { NumberLines } from "../../io/number-lines";
import { Header, type MinelibType, SECTIONS, type Sizes } from "./header";
import { readPrecedence } from "./precedence";

export interface MinelibInstance {
  type: MinelibType;
  mine: LinearMine;
  warnings: string[];
}

/** MineLib marks a destination that a block may not go to with a loss beyond this. */
const FORBIDDEN = -1e15;
const [OBJECTIVE, LIMITS, COEFFICIENTS] = SECTIONS;

/** Reads a .upit, .cpit or .pcpsp file, and the .prec file that goes with it. */
export async function readMinelib(file: string, precedenceFile: string): Promise<MinelibInstance> {
  const lines = new NumberLines(file);
  const header = new Header(lines);
  let tables: Tables | undefined;
  let section = "";
  await lines.forEach(() => {
    if (section === "EOF") throw lines.error("There is more after EOF. Remove the one or the other.");
    if (Number.isNaN(lines.fields[0]) && /^[a-z]/i.test(lines.words[0])) section = header.read();
    else if (SECTIONS.includes(section)) {
      tables ??= new Tables(lines, header.sizes());
      tables.read(section);
    } else
      throw lines.error(
        `${quoted(lines.text)} stands outside any section. Give a .upit, .cpit or .pcpsp file, with its header.`,
      );
  });
  const { type, blocks, periods, destinations, resources, discountRate } = header.sizes();
  tables ??= new Tables(lines, header.sizes());
  tables.checkWhole();
  if (resources > 0 && !header.has(COEFFICIENTS))
    throw new InputError(`${COEFFICIENTS} is missing. Check that the file is whole.`, { file });
  const { profit, lower, upper } = tables;
  const discount = Array.from({ length: periods }, (_, period) => 1 / pow(1 + discountRate, period));
  const predecessors = await readPrecedence(precedenceFile, blocks);
  return {
    type,
    mine: {
      predecessors,
      periods,
      destinations,
      resources,
      profit,
      discount,
      use: tables.use(),
      lower,
      upper,
    },
    warnings:
      resources === 0 || header.has("EOF") ? [] : [`${file} does not end in EOF. Check that it is whole.`],
  };
}

/** The three sections of a model. NaN marks what no line has given yet. */
class Tables {
  readonly profit: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  private readonly amount: Float64Array;

  constructor(
    private readonly lines: NumberLines,
    private readonly sizes: Sizes,
  ) {
    const { blocks, destinations, periods, resources } = sizes;
    this.profit = new Float64Array(blocks * destinations).fill(Number.NaN);
    this.lower = new Float64Array(periods * resources).fill(Number.NaN);
    this.upper = this.lower.slice();
    this.amount = new Float64Array(blocks * destinations * resources).fill(Number.NaN);
  }

  read(section: string): void {
    if (section === OBJECTIVE) this.readProfits();
    else if (section === LIMITS) this.readLimits();
    else this.readAmount();
  }

  checkWhole(): void {
    const { destinations, resources } = this.sizes;
    const refuse = (gap: string): never => {
      throw new InputError(`${gap}. Check the header's counts, and that the file is whole.`, {
        file: this.lines.file,
      });
    };
    const [option, row] = [this.profit.findIndex(Number.isNaN), this.lower.findIndex(Number.isNaN)];
    if (option >= 0) refuse(`${OBJECTIVE} has no line for block ${option / destinations}`);
    if (row >= 0)
      refuse(
        `${LIMITS} has no line for resource ${row % resources} in period ${Math.floor(row / resources)}`,
      );
  }

  use(): LinearMine["use"] {
    const { resources } = this.sizes;
    const amount = this.amount.filter(Boolean);
    const resource = new Int32Array(amount.length);
    const start = new Int32Array(this.profit.length + 1);
    for (let option = 0, size = 0; option < this.profit.length; option++) {
      for (let used = 0; used < resources; used++)
        if (this.amount[option * resources + used]) resource[size++] = used;
      start[option + 1] = size;
    }
    return { start, resource, amount };
  }

  private readProfits(): void {
    const { lines, profit } = this;
    const { blocks, destinations } = this.sizes;
    lines.expect(
      1 + destinations,
      `a block and ${destinations > 1 ? "a profit for each destination" : "its profit"}`,
    );
    const first = lines.index(0, blocks, "block") * destinations;
    if (!Number.isNaN(profit[first]))
      throw lines.error("This block already has a profit. Remove one of its lines.");
    for (let destination = 0; destination < destinations; destination++) {
      const value = lines.fields[1 + destination];
      profit[first + destination] = value <= FORBIDDEN ? -Infinity : value;
    }
  }

  private readLimits(): void {
    const { lines } = this;
    const { resources, periods } = this.sizes;
    const [, , kind = "", ...written] = lines.words.map((word) => word.toUpperCase());
    const values = written.map((text, at) =>
      /^[-+]?INF(INITY)?$/.test(text) ? (text[0] === "-" ? -Infinity : Infinity) : lines.fields[3 + at],
    );
    if (!/^[LGI]$/.test(kind) || values.length !== (kind === "I" ? 2 : 1) || values.some(Number.isNaN))
      throw lines.error(
        `Expected a resource, a period, and then "L most", "G least" or "I least most", but found ${quoted(lines.text)}.`,
      );
    const row = lines.index(1, periods, "period") * resources + lines.index(0, resources, "resource");
    if (!Number.isNaN(this.lower[row]))
      throw lines.error(
        'This resource already has a limit in this period. Give both on one line, as "I least most".',
      );
    const [lower, upper] = [
      kind === "L" ? -Infinity : values[0],
      kind === "G" ? Infinity : values[values.length - 1],
    ];
    if (!(upper - lower >= 0))
      throw lines.error("No amount lies within these limits. Give the least, then the most.");
    [this.lower[row], this.upper[row]] = [lower, upper];
  }

  private readAmount(): void {
    const { lines } = this;
    const { type, blocks, destinations, resources } = this.sizes;
    const routed = type === "PCPSP";
    lines.expect(routed ? 4 : 3, `a block, ${routed ? "a destination, " : ""}a resource and an amount`);
    const destination = routed ? lines.index(1, destinations, "destination") : 0;
    const option = lines.index(0, blocks, "block") * destinations + destination;
    const entry = option * resources + lines.index(lines.count - 2, resources, "resource");
    if (!Number.isNaN(this.amount[entry]))
      throw lines.error("This amount was already given. Remove one of its lines.");
    this.amount[entry] = lines.fields[lines.count - 1];
  }
}
