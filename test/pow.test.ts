import { createHash } from "node:crypto";
import fc from "fast-check";
import { expect, it } from "vitest";
import { pow } from "../dist/pow";

it("gives the powers that Node 20's own operator gave", () => {
  const powers = Array.from({ length: 20_000 }, (_, n) => pow((1 + (n % 997)) / 61, ((n % 389) - 194) / 17));
  expect(createHash("sha256").update(powers.join()).digest("hex").slice(0, 16)).toBe("743e449368f6b279");
});

it.skipIf(Number.parseInt(process.versions.node, 10) > 22)("agrees with this Node in every bit", () => {
  const edges = [
    0,
    -0,
    1,
    -1,
    2,
    -2,
    0.5,
    3,
    1024,
    -1074,
    -1075,
    2 ** 32,
    1 + 2 ** -30,
    5e-324,
    1 / 0,
    0 / 0,
  ];
  const number = fc.oneof(
    fc.double(),
    fc.constantFrom(...edges),
    fc.integer().map((whole) => whole / 1e8),
  );
  fc.assert(
    fc.property(number, number, (base, exponent) => Object.is(pow(base, exponent), base ** exponent)),
    { seed: 1, numRuns: 20_000 },
  );
});
