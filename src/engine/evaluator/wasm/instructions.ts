/** The few WebAssembly instructions that the evaluator needs, as functions from operands to code. */

/** Bytes that leave one value on the stack, or none if they are a statement. */
export type Code = number[];

/** LEB128, the variable-length form in which WebAssembly writes integers. */
export function unsigned(value: number): Code {
  return value < 128 ? [value] : [(value % 128) | 128, ...unsigned(Math.floor(value / 128))];
}

function signed(value: number): Code {
  return value >= -64 && value < 64 ? [value & 127] : [(value & 127) | 128, ...signed(value >> 7)];
}

type Instruction = (...operands: Code[]) => Code;
const plain =
  (...opcode: Code): Instruction =>
  (...operands) => [...operands.flat(), ...opcode];
const simd = (opcode: number, ...immediates: Code): Instruction =>
  plain(0xfd, ...unsigned(opcode), ...immediates);

/** A place in memory: a computed address plus a fixed offset, in bytes. */
export type Place = [address: Code, offset: number];
const access =
  (opcode: Code, ...lane: Code) =>
  ([address, offset]: Place, value: Code = []): Code => [
    ...address,
    ...value,
    ...opcode,
    0,
    ...unsigned(offset),
    ...lane,
  ];

/** 32-bit integers. */
export const int = {
  of: (value: number): Code => [0x41, ...signed(value | 0)],
  add: plain(0x6a),
  subtract: plain(0x6b),
  times: (value: Code, factor: number): Code => plain(0x6c)(value, int.of(factor)),
  and: plain(0x71),
  or: plain(0x72),
  shiftLeft: plain(0x74),
  shiftRight: plain(0x76),
  lowestBit: plain(0x68),
  below: plain(0x48),
  /** The first operand if the third is not zero, else the second. */
  choose: plain(0x1b),
  load: access([0x28]),
  loadShort: access([0x2f]),
  store: access([0x36]),
};

/** Pairs of doubles. A comparison gives a mask, with all bits set where it holds. */
export const pair = {
  ofDouble: simd(20),
  first: simd(33, 0),
  second: simd(33, 1),
  withSecond: simd(34, 1),
  "+": simd(240),
  "-": simd(241),
  "*": simd(242),
  "/": simd(243),
  "==": simd(71),
  "!=": simd(72),
  "<": simd(73),
  ">": simd(74),
  "<=": simd(75),
  ">=": simd(76),
  min: simd(246),
  max: simd(247),
  abs: simd(236),
  sqrt: simd(239),
  and: simd(78),
  /** The first operand where the second, a mask, does not hold; else 0. */
  andNot: simd(79),
  or: simd(80),
  /** The first operand where the third, a mask, holds; else the second. */
  choose: simd(82),
  /** A mask as an integer of two bits. */
  bits: simd(196),
  load: access([0xfd, 0]),
  loadTwice: access([0xfd, 10]),
  loadFirst: access([0xfd, 93]),
  loadSecond: access([0xfd, 87], 1),
  store: access([0xfd, 11]),
  storeFirst: access([0xfd, 91], 0),
  storeSecond: access([0xfd, 91], 1),
};
