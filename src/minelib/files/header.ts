import { InputError } from "../../core/errors";
import { quoted, withCommas } from "../../io/block-model/wording";
import type { NumberLines } from "../../io/number-lines";
import { LIMITS } from "../../support/limits";
import { suggestName } from "../../support/names";

const TYPES = ["UPIT", "CPIT", "PCPSP"] as const;
export type MinelibType = (typeof TYPES)[number];

export const SECTIONS = [
  "OBJECTIVE_FUNCTION",
  "RESOURCE_CONSTRAINT_LIMITS",
  "RESOURCE_CONSTRAINT_COEFFICIENTS",
];

/** The least and most of each count. */
const COUNTS: Record<string, [number, number]> = {
  NBLOCKS: [1, LIMITS.blocks],
  NPERIODS: [1, LIMITS.periods],
  NDESTINATIONS: [1, LIMITS.locations],
  NRESOURCE_SIDE_CONSTRAINTS: [0, 100],
};
const KEYWORDS = ["NAME", "TYPE", "DISCOUNT_RATE", "NGENERAL_SIDE_CONSTRAINTS", ...Object.keys(COUNTS)];

export interface Sizes {
  type: MinelibType;
  blocks: number;
  periods: number;
  destinations: number;
  resources: number;
  discountRate: number;
}

/** The keywords of a MineLib model. They come in any order, with spaces or underscores between words, and with or without a colon. */
export class Header {
  private readonly given = new Map<string, string>();

  constructor(private readonly lines: NumberLines) {}

  /** Takes in the current line, and returns its keyword. */
  read(): string {
    const { lines } = this;
    const known = [...KEYWORDS, ...SECTIONS, "EOF"];
    const { words } = lines;
    const upTo = (count: number): string => words.slice(0, count).join("_").toUpperCase();
    const count = words.findIndex((_, index) => known.includes(upTo(index + 1))) + 1;
    const written = lines.text.split(/:|\s[\d.]/)[0];
    const keyword = count > 0 ? upTo(count) : written.trim().replace(/\s+/g, "_").toUpperCase();
    const value = words.slice(count).join(" ");
    if (keyword.includes("GENERAL") && (!KEYWORDS.includes(keyword) || Number(value) !== 0)) {
      // Some files keep the titles of the empty sections.
      if (keyword.startsWith("GENERAL") && this.given.has("NGENERAL_SIDE_CONSTRAINTS")) return keyword;
      throw lines.error(
        `General side constraints (${keyword}) are not supported. State them as resource limits.`,
      );
    }
    if (!known.includes(keyword))
      throw lines.error(
        `${quoted(written)} is no keyword of a MineLib model. ${suggestName(keyword, known)}`,
      );
    if (this.given.has(keyword)) throw lines.error(`${keyword} is given twice. Remove one.`);
    if (SECTIONS.includes(keyword) && value)
      throw lines.error(`Start the data of ${keyword} on the next line.`);
    this.check(keyword, value);
    this.given.set(keyword, value);
    return keyword;
  }

  has(keyword: string): boolean {
    return this.given.has(keyword);
  }

  sizes(): Sizes {
    const { file } = this.lines;
    const need = (keyword: string): string => {
      const value = this.given.get(keyword);
      if (value === undefined)
        throw new InputError(`${keyword} is missing. Give it before the data.`, { file });
      return value;
    };
    const type = need("TYPE").toUpperCase() as MinelibType;
    const blocks = Number(need("NBLOCKS"));
    if (type === "UPIT") return { type, blocks, periods: 1, destinations: 1, resources: 0, discountRate: 0 };
    const periods = Number(need("NPERIODS"));
    const destinations = type === "PCPSP" ? Number(need("NDESTINATIONS")) : 1;
    const resources = Number(need("NRESOURCE_SIDE_CONSTRAINTS"));
    if (blocks * destinations * Math.max(1, resources) > LIMITS.values)
      throw new InputError(
        `Blocks times destinations times resources is above ${withCommas(LIMITS.values)}. Use fewer.`,
        { file },
      );
    return { type, blocks, periods, destinations, resources, discountRate: Number(need("DISCOUNT_RATE")) };
  }

  private check(keyword: string, value: string): void {
    const refuse = (wanted: string): never => {
      throw this.lines.error(`${keyword} is ${quoted(value)}. Give ${wanted}.`);
    };
    const number = value ? Number(value) : Number.NaN;
    if (keyword === "TYPE" && !TYPES.includes(value.toUpperCase() as MinelibType))
      refuse("UPIT, CPIT or PCPSP; no other type is supported");
    if (keyword === "DISCOUNT_RATE" && !(number >= 0 && number <= 1))
      refuse("a fraction from 0 to 1, such as 0.1");
    if (!(keyword in COUNTS)) return;
    const [least, most] = COUNTS[keyword];
    if (!(Number.isInteger(number) && number >= least && number <= most))
      refuse(`a whole number from ${least} to ${withCommas(most)}`);
  }
}
