import { expect, it } from "vitest";
import { Random } from "../dist/core/math/random";

const start = (random) => `${random.uniform()} ${random.uniform()}`;

it("gives every seed and derived name a stream of its own", () => {
  const seeds = [
    ...Array(1300).keys(),
    111_111,
    121_212,
    123_123,
    -1,
    -11,
    "",
    "\0",
    "a",
    "aa",
    "š",
    "0",
    "а",
  ];
  const long = [
    "x".repeat(255),
    "x".repeat(256),
    "x".repeat(257),
    `1${"x".repeat(254)}`,
    `1${"x".repeat(254)}1`,
  ];
  const derived = [1, 11].flatMap((seed) =>
    [1, 11, "1/1", "11/1"].map((name) => new Random(seed).derive(name)),
  );
  const labels = new Set([...seeds, ...long].map(String));
  const streams = [...[...labels].map((label) => new Random(label)), ...derived].map(start);
  expect(new Set(streams).size).toBe(streams.length);
});

it("keeps the streams of the first release", () => {
  const streams = [new Random(1), new Random(12), new Random(11).derive("price/copper/11")];
  expect(streams.map((random) => random.below(1e9))).toEqual([292706209, 355584803, 457824033]);
});
