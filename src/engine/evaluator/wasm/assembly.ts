/** Puts instructions together into a WebAssembly module. */
import { InputError } from "../../../core/errors";
import { explainNoMemory } from "../../wasm-memory";
import { type Code, int, type Place, pair, unsigned } from "./instructions";

// Node has this global, but TypeScript declares it only beside the browser's.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: unknown };
};

const TYPES = { int: 0x7f, double: 0x7c, pair: 0x7b };
type Type = keyof typeof TYPES;
const PAGE_BYTES = 65_536;
/** V8 refuses a function with over 50,000 variables, and is slow to compile one with many thousands. */
const MOST_LOCALS = 4000;
/** V8's limit on one function's code. */
const MOST_CODE_BYTES = 7_654_321;
/** Room to leave for declaring each variable, which counts toward that limit. */
const BYTES_PER_LOCAL = 3;
const IN_MEMORY = { int, pair };
/**
 * The cache of compiled modules is emptied at this size, so that a long-running process does not grow without end.
 */
const MOST_CACHED = 200;
const modules = new Map<string, object>();

const list = (items: Code[]): Code => [...unsigned(items.length), ...items.flat()];
const sized = (bytes: Code): Code => [...unsigned(bytes.length), ...bytes];
const text = (name: string): Code => sized([...Buffer.from(name)]);
const signature = (parameters: Type[], results: Type[]): Code => [
  0x60,
  ...[parameters, results].flatMap((types) => list(types.map((type) => [TYPES[type]]))),
];

export const tooLongToCompile = (): InputError =>
  new InputError(
    "The formulas of locations that feed one another are too long to compile together. " +
      "Shorten them, give repeated parts a name in `attributes`, or use fewer locations.",
    { field: "locations" },
  );

/** The statements of one function. A variable is the code that reads it. */
export class Body {
  private readonly statements: Code[] = [];
  private length = 0;
  private readonly locals: Type[] = [];
  readonly parameters: Code[];

  /** How to write each variable that is kept in memory. */
  private readonly stores = new Map<Code, (value: Code) => Code>();

  constructor(
    parameters: number,
    /** Gives room for one more variable. No function calls itself, so each variable needs only one place. */
    private readonly reserve: () => Place,
  ) {
    this.parameters = Array.from({ length: parameters }, (_, index) => [0x20, index]);
  }

  do(statement: Code): void {
    this.length += statement.length;
    if (this.length > MOST_CODE_BYTES - BYTES_PER_LOCAL * MOST_LOCALS) throw tooLongToCompile();
    this.statements.push(statement);
  }

  variable(type: keyof typeof IN_MEMORY, value: Code): Code {
    const place = this.locals.length < MOST_LOCALS ? undefined : this.reserve();
    const variable = place
      ? IN_MEMORY[type].load(place)
      : [0x20, ...unsigned(this.parameters.length + this.locals.push(type) - 1)];
    if (place) this.stores.set(variable, (next) => IN_MEMORY[type].store(place, next));
    this.set(variable, value);
    return variable;
  }

  set(variable: Code, value: Code): void {
    this.do(this.stores.get(variable)?.(value) ?? [...value, 0x21, ...variable.slice(1)]);
  }

  if(condition: Code, write: () => void): void {
    this.do([...condition, 0x04, 0x40]);
    write();
    this.do([0x0b]);
  }

  while(condition: Code, write: () => void): void {
    this.do([0x03, 0x40]);
    this.if(condition, () => {
      write();
      this.do([0x0c, 1]);
    });
    this.do([0x0b]);
  }

  /** Counts from 0 up to, but not including, `count`. */
  count(count: number, write: (counter: Code) => void): void {
    const counter = this.variable("int", int.of(0));
    this.while(int.below(counter, int.of(count)), () => {
      write(counter);
      this.set(counter, int.add(counter, int.of(1)));
    });
  }

  bytes(): Code {
    return sized([...list(this.locals.map((type) => [1, TYPES[type]])), ...this.statements.flat(), 0x0b]);
  }
}

/** A module over one block of memory. It holds numbers and fixed names only, never a user's text. */
export class Assembly {
  private readonly functions: { name: string; type: Code; body: Code }[] = [];
  private readonly constants: number[] = [];
  private module?: object;

  constructor(
    /** The bytes that the caller uses. Constants follow them. */
    private readonly size: number,
    /** Functions of two doubles for which WebAssembly has no instruction. */
    private readonly imports: Record<string, (a: number, b: number) => number>,
  ) {}

  /** A pair of doubles. Reading it from memory is faster than spelling it out. */
  constant(first: number, second = first): Code {
    return pair.load(this.place(first, second));
  }

  private place(first: number, second: number): Place {
    return [int.of(0), this.size + 8 * (this.constants.push(first, second) - 2)];
  }

  define(
    name: string,
    parameters: Type[],
    results: Type[],
    write: (body: Body, ...parameters: Code[]) => void,
  ): void {
    const body = new Body(parameters.length, () => this.place(0, 0));
    write(body, ...body.parameters);
    this.functions.push({ name, type: signature(parameters, results), body: body.bytes() });
  }

  call(name: string, ...operands: Code[]): Code {
    const names = [...Object.keys(this.imports), ...this.functions.map((defined) => defined.name)];
    return [...operands.flat(), 0x10, ...unsigned(names.indexOf(name))];
  }

  /** Equal modules are compiled once, so that a new search finds its code already optimised. */
  private compile(): object {
    const imported = Object.keys(this.imports);
    // By the format's section ids: types, imports, functions, exports and code.
    const sections = {
      1: [signature(["double", "double"], ["double"]), ...this.functions.map(({ type }) => type)],
      2: [
        ...imported.map((name) => [...text("host"), ...text(name), 0, 0]),
        [...text("host"), ...text("memory"), 2, 0, 0],
      ],
      3: this.functions.map((_, index) => unsigned(1 + index)),
      7: this.functions.map(({ name }, index) => [...text(name), 0, ...unsigned(imported.length + index)]),
      10: this.functions.map(({ body }) => body),
    };
    const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
    const bytes = Buffer.from(
      [header, ...Object.entries(sections).map(([id, items]) => [Number(id), ...sized(list(items))])].flat(),
    );
    const key = bytes.toString("latin1");
    if (modules.size >= MOST_CACHED) modules.clear();
    const module = modules.get(key) ?? new WebAssembly.Module(bytes);
    modules.set(key, module);
    return module;
  }

  /** Call it only when all functions are defined. Each instance has a memory of its own. */
  instantiate<Exports>(): { exports: Exports; memory: ArrayBuffer } {
    this.module ??= this.compile();
    const pages = Math.ceil((this.size + 8 * this.constants.length) / PAGE_BYTES);
    try {
      const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
      new Float64Array(memory.buffer, this.size).set(this.constants);
      const { exports } = new WebAssembly.Instance(this.module, { host: { ...this.imports, memory } });
      return { exports: exports as Exports, memory: memory.buffer };
    } catch (error) {
      throw explainNoMemory(error);
    }
  }
}
