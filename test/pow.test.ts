import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import ts from "typescript";
import { expect, it } from "vitest";
import { pow } from "../dist/core/math/pow";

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

function ownPowersIn(text) {
  const found = [];
  const visit = (node) => {
    const isOperator = [
      ts.SyntaxKind.AsteriskAsteriskToken,
      ts.SyntaxKind.AsteriskAsteriskEqualsToken,
    ].includes(node.kind);
    if (isOperator || (ts.isPropertyAccessExpression(node) && node.getText() === "Math.pow"))
      found.push(node.parent.getText());
    ts.forEachChild(node, visit);
  };
  if (/(?<!\/)\*\*|Math\.pow/.test(text))
    visit(ts.createSourceFile("a.ts", text, ts.ScriptTarget.Latest, true));
  return found;
}

it("is the only way to a power in code that can reach a plan", () => {
  expect(ownPowersIn('a **= 2; f(Math.pow); b = c ** d; "**"')).toHaveLength(3);
  const files = readdirSync("src", { recursive: true }).filter(
    (file) => file.endsWith(".ts") && !/^(core.math.pow\.ts|charts|notebook)/.test(file),
  );
  expect(
    files.flatMap((file) =>
      ownPowersIn(readFileSync(join("src", file), "utf8")).map((code) => `${file}: ${code}`),
    ),
  ).toEqual([]);
});
