import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { checkFlowsheetSize } from "../../dist/engine/evaluator/size";
import { Assembly } from "../../dist/engine/evaluator/wasm/assembly";
import { int, pair } from "../../dist/engine/evaluator/wasm/instructions";

it("compiles a function with more variables than WebAssembly allows", () => {
  const assembly = new Assembly(0, {});
  assembly.define("total", ["double"], ["double"], (body, step) => {
    let total = body.variable("pair", assembly.constant(0));
    for (let count = 0; count < 51_000; count++)
      total = body.variable("pair", pair["+"](total, pair.ofDouble(step)));
    // The loop's counter is in memory too.
    body.count(3, () => body.set(total, pair["+"](total, total)));
    body.do(pair.first(total));
  });
  const { total } = assembly.instantiate().exports;
  expect([total(0.5), total(2)]).toEqual([204_000, 816_000]);
});

it("refuses code that is too long, and formulas that are sure to make it", () => {
  const write = (body) => {
    const statement = new Array(100_000).fill(int.of(0)[0]);
    for (let count = 0; count < 77; count++) body.do(statement);
  };
  expect(() => new Assembly(0, {}).define("long", [], [], write)).toThrow(/locations: .*too long to compile/);

  let formula = { kind: "slot", slot: 0 };
  for (let depth = 0; depth < 18; depth++)
    formula = { kind: "operation", operator: "+", operands: [formula, formula] };
  const site = { attributes: [{ formula }], overflowTo: [] };
  const check = (sites, links) => () => checkFlowsheetSize({ complex: { sites, links } });
  expect(check([site], [])).not.toThrow();
  expect(check([site, site], [{ from: 0, to: 1 }])).toThrow(/too long to compile/);
});

it.skipIf(process.platform !== "linux")("explains a limit on virtual memory", () => {
  const script = `
    const { Assembly } = require("./dist/engine/evaluator/wasm/assembly");
    const say = (error) => console.log(error.name, error.message);
    try { new Assembly(8, {}).instantiate(); } catch (error) { say(error); }
    require("./dist/engine/lp/highs").loadHighs().catch(say);`;
  const { stdout } = spawnSync(
    "bash",
    ["-c", 'ulimit -v 3000000 && "$0" -e "$1"', process.execPath, script],
    { encoding: "utf8" },
  );
  expect(stdout.match(/InputError .*ulimit -v/g)).toHaveLength(2);
});
