// What a queue does without Redis or BullMQ. The rest is in `npm run test:queue`.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { blankDecisions } from "../../dist/core/model/decisions";
import { loadCase } from "../../dist/index";
import { problemWithinPits } from "../../dist/mine/problem";
import { addressOf } from "../../dist/queue/address";
import { checkCaseData, checkFit, checkProblem } from "../../dist/queue/checks";
import { pack, Refusal, sizeOf, sliceOf, unpack } from "../../dist/queue/packing";
import { readReply, writeReply } from "../../dist/queue/protocol";
import { revealingCase } from "../support/revealing.mjs";

const outlined = (outline) => {
  const text = Buffer.from(JSON.stringify(outline));
  return [Buffer.from(Uint32Array.of(text.length).buffer), text];
};

describe("packing", () => {
  it("gives back any plain data, however its bytes are cut", () => {
    const key = fc.string().filter((name) => name !== "__proto__" && name !== "constructor");
    const data = fc.anything({ withTypedArray: true, key }).filter((value) => {
      let isClamped = false;
      JSON.stringify(value, (_, item) => {
        isClamped ||= item instanceof Uint8ClampedArray;
        return item;
      });
      return !isClamped;
    });
    fc.assert(
      fc.property(data, fc.integer({ min: 1, max: 40 }), (value, size) => {
        const parts = pack(value);
        const cut = Array.from({ length: Math.ceil(sizeOf(parts) / size) }, (_, index) =>
          sliceOf(parts, index * size, (index + 1) * size),
        );
        expect(unpack(cut)).toStrictEqual(value);
      }),
    );
  });

  it("keeps odd numbers, shared memory, views and the identity of repeated parts", () => {
    const shared = new Float64Array(new SharedArrayBuffer(24)).fill(Number.NaN);
    const part = { numbers: [Number.NaN, Infinity, -Infinity, -0, undefined], view: shared.subarray(1) };
    const [first, second] = unpack(pack([part, part]));
    expect(first).toEqual(part);
    expect(second).toBe(first);
    expect(first.view.buffer).toBeInstanceOf(SharedArrayBuffer);
  });

  it.each([[() => 1], [new Map()], [new Date()], [1n], [Symbol()], [new (class Own {})()]])(
    "cannot express %s",
    (value) => expect(() => pack({ value })).toThrow("not plain data"),
  );

  it.each([
    ["an unknown kind", ["function", "return 1"], "not plain"],
    ["an unknown array", ["array", "constructor", 0], "not plain"],
    ["a prototype", ["object", ["__proto__"], [null]], "not plain"],
    ["a circle", ["list", [["again", 0]]], "not plain"],
    ["an array without its bytes", ["array", "Float64Array", 1e12], "cut short"],
    [
      "deep nesting",
      Array(1001)
        .fill(0)
        .reduce((inner) => ["list", [inner]], 0),
      "too deeply",
    ],
    [
      "parts that double at each step",
      [
        "list",
        [["list", [1]], ...Array.from({ length: 40 }, (_, at) => ["list", Array(2).fill(["again", at])])],
      ],
      "too large",
    ],
  ])("refuses %s", (_, outline, reason) => expect(() => unpack(outlined(outline))).toThrow(reason));

  it("refuses damaged bytes, or reads them as other plain data, and fails in no other way", () => {
    const bytes = Buffer.concat(pack({ a: [1, "two", Int16Array.of(3)], b: { c: Infinity } }));
    for (let at = 0; at < bytes.length; at++) {
      expect(() => unpack([bytes.subarray(0, at)])).toThrow(Refusal);
      for (const byte of Buffer.from('09"[,-')) {
        try {
          unpack([Buffer.from(bytes).fill(byte, at, at + 1)]);
        } catch (error) {
          expect(error).toBeInstanceOf(Refusal);
        }
      }
    }
  });

  it("ties a reply to its task", async () => {
    const bytes = await writeReply("one", { output: { value: 1 } });
    expect(await readReply("one", bytes)).toEqual({ output: { value: 1 } });
    await expect(readReply("other", bytes)).rejects.toThrow("does not match its hash");
  });
});

describe("the checks on arrival", async () => {
  const { rules: _, ...problem } = problemWithinPits(await loadCase(revealingCase()));
  const { complex, ...data } = problem;
  const decisions = blankDecisions(complex, data.blocks.length, data.clusters.length, false);

  it("pass a real problem, and fields that they do not know", () => {
    const arrived = unpack(pack({ ...data, more: [1] }));
    expect(checkProblem(checkCaseData(arrived), complex)).toEqual({ ...problem, more: [1] });
    checkFit(problem, { leaves: [{ scenarios: [11], decisions: { ...decisions, more: 1 } }], moves: 5 });
  });

  it.each([
    [{ scenarios: Array(1002).fill(data.scenarios[0]) }, "the limit is 1001"],
    [{ blocks: data.blocks.subarray(1) }, "scenarios do not fit"],
    [{ slope: { ...data.slope, blocks: data.slope.blocks.map((block) => block + 99) } }, "arcs do not fit"],
  ])("refuse data %#", (change, reason) =>
    expect(() => checkCaseData({ ...data, ...change })).toThrow(reason),
  );

  it("refuse a formula with an operator of its own", () => {
    const sites = [
      { attributes: [{ formula: { kind: "operation", operator: "constructor", operands: [] } }] },
    ];
    expect(() => checkProblem(data, { ...complex, sites })).toThrow("formula is malformed");
  });

  it.each([
    [{ leaves: [{ decisions: { ...decisions, period: new Int16Array(1) } }] }, '"period"'],
    [{ decisions: [{ ...decisions, flow: [...decisions.flow] }] }, '"flow"'],
    [{ ...decisions, baseCase: "no" }, '"baseCase"'],
    [{ scenarios: [0.5] }, "scenarios"],
    [{ moves: Infinity }, "no end"],
    ["text", "no fields"],
  ])("refuse input or output %#", (value, reason) => expect(() => checkFit(problem, value)).toThrow(reason));
});

describe("a queue's address", () => {
  it("takes the password from the URL before the variable, and leaves it out of the name", () => {
    const variables = { OREBRANCH_QUEUE_PASSWORD: "other" };
    expect(addressOf("rediss://me:a%2Fb@[::1]:7000/3", variables)).toMatchObject({
      name: "rediss://[::1]:7000/3",
      host: "::1",
      db: 3,
      username: "me",
      password: "a/b",
    });
    expect(addressOf("redis://localhost", variables)).toMatchObject({
      port: 6379,
      password: "other",
      tls: undefined,
    });
    expect(addressOf("redis://localhost", { OREBRANCH_QUEUE_TLS: "1" }).tls).toEqual({
      servername: "localhost",
    });
  });

  it.each([
    "",
    "localhost:6379",
    "http://:s3cret@localhost",
    "redis://:s3cret/x@localhost",
    "redis://:s3cret%@localhost",
    "redis://localhost?password=s3cret",
    "redis://localhost/s3cret",
  ])("refuses %j without quoting it", (url) => {
    expect(() => addressOf(url, {})).toThrow(/^queue: (?!.*s3cret).*Write redis:\/\/HOST:PORT/);
  });

  it.each([
    [{ OREBRANCH_QUEUE_CA: "absent.pem" }, "OREBRANCH_QUEUE_CA: The file"],
    [{ OREBRANCH_QUEUE_CERT: "package.json" }, "Set both"],
    [{ OREBRANCH_QUEUE_TLS: "yes" }, "Set it to 1"],
  ])("refuses the variables %j", (variables, cure) =>
    expect(() => addressOf("redis://localhost", variables)).toThrow(cure),
  );
});
