import { execFileSync } from "node:child_process";
import { PNG } from "pngjs";
import { describe, expect, it, vi } from "vitest";
import { staticImage } from "../../dist/charts/picture/static-image";
import { check, show } from "../../dist/notebook";
import { PLAIN_DOLLAR, withPlainDollars } from "../../dist/notebook/dollars";
import { tableBundle } from "../../dist/notebook/table";

function printedBy(action) {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  action();
  const text = log.mock.calls.join("\n");
  log.mockRestore();
  return text;
}

it("loads and prints outside a kernel without any development package", () => {
  const script = `require("orebranch/notebook").show({ data: [], layout: { title: { text: "Feed" } } });
    console.log(Object.keys(require.cache).filter((path) => /tslab|jsdom|pngjs|zeromq|danfo/.test(path)).length)`;
  expect(execFileSync(process.execPath, ["-e", script], { encoding: "utf8" })).toMatch(
    /^Chart: Feed\n\D*0\D*(39m)?\n$/,
  );
});

describe("tables", () => {
  it("aligns each column's decimals, and marks what is missing", () => {
    const rows = [
      { year: 2030, cash: 1234567.891, grade: 0.61234, gap: -1e-12, mode: "fine" },
      { year: 2031, cash: -250, grade: 0.5, gap: 2.5, mode: null },
      { year: 2032, cash: Number.NaN, gap: 1 },
    ];
    expect(tableBundle(rows)["text/plain"].split("\n")).toEqual([
      "year       cash   grade  gap  mode",
      "----  ---------  ------  ---  ----",
      "2030  1,234,568  0.6123  0.0  fine",
      "2031       -250  0.5000  2.5  –",
      "2032          –       –  1.0  –",
    ]);
  });

  it("keeps names and cells as text", () => {
    const html = tableBundle([{ "<i>": "<img src=x>" }])["text/html"];
    expect(html).not.toMatch(/<i>|<img/);
    expect(html).toContain("&#60;img src=x&#62;");
  });

  it("says when it is cut or empty", () => {
    const rows = Array.from({ length: 1500 }, (_, block) => ({ block }));
    expect(tableBundle(rows)["text/plain"]).toMatch(/ 59\nThe first 60 of 1,500 rows\.$/);
    expect(printedBy(() => show([]))).toBe("(no rows)");
  });

  it("points out a forgotten await", () => {
    expect(() => show(Promise.resolve([]))).toThrow(/await/);
  });
});

describe("check", () => {
  it.each([
    [undefined, 100, /^Not answered/],
    [100.05, 100, /^Correct/],
    [100.2, 100, /Hint: think/],
    [12.5, 0.125, /look at the unit\. Hint: think/],
    [7, 7e6, /look at the unit/],
    [Number.NaN, 100, /Hint: think/],
    [0, 0, /^Correct/],
    [false, false, /^Correct/],
    [" Mill", "mill", /^Correct/],
    [[1, 2], [1, 2], /^Correct/],
    [[2, 1], [1, 2], /Hint: think/],
    [3, (answer) => answer > 2, /^Correct/],
    [null, (answer) => answer.length > 0, /TypeError.*Hint: think/],
  ])("judges %j against %j", (answer, expected, message) => {
    expect(printedBy(() => check(answer, { expected, hint: "think" }))).toMatch(message);
  });

  it("fits a hint to the mistake", () => {
    const hint = (answer) => (answer > 1 ? "too much" : "too little");
    const said = [5, 0, 1].map((answer) => printedBy(() => check(answer, { expected: 1, hint })));
    expect(said).toEqual(["Not yet. Hint: too much", "Not yet. Hint: too little", "Correct."]);
  });
});

it.each([
  ["US$5M to US$7M, in US$M", "US¤5M to US¤7M, in US¤M"],
  ["US\\$5M or US\\\\$7M", "US¤5M or US¤7M"],
  ["$3 or $4 a tonne", "¤3 or ¤4 a tonne"],
  ["$3 a tonne, in US$", "¤3 a tonne, in US¤"],
  ["US$5M at the rate $r$, in the $n$th year", "US¤5M at the rate $r$, in the $n$th year"],
  ["$2 x$ and $$\\text{\\$} y$$", "$2 x$ and $$\\text{\\$} y$$"],
  ["`$HOME` and\n```\nUS$5\n```", "`$HOME` and\n```\nUS$5\n```"],
  ["$ one\n\ntwo $", "¤ one\n\ntwo ¤"],
])("tells money from formulas in %j", (markdown, marked) => {
  expect(withPlainDollars(markdown).replaceAll(PLAIN_DOLLAR, "¤")).toBe(marked);
});

describe("static images", () => {
  const draw = (data, layout = {}) => staticImage(JSON.stringify({ data, layout }));

  it.each([
    [{ type: "scatter", x: ["oxide", "sulphide"], y: [1, 2] }],
    [{ type: "bar", x: ["oxide", "sulphide"], y: [1, 2] }],
    [{ type: "waterfall", x: ["oxide", "sulphide"], y: [1, 2] }],
    [
      {
        type: "sankey",
        node: { label: ["oxide", "sulphide"] },
        link: { source: [0], target: [1], value: [1] },
      },
    ],
  ])("draws %j with its labels, the same each time", (trace) => {
    const svg = draw([trace]);
    expect(svg).toMatch(/>oxide<.*>sulphide</s);
    expect(svg).not.toContain("NaN");
    expect(draw([trace])).toBe(svg);
  });

  it("paints a heatmap's cells in their colours, and leaves gaps clear", () => {
    const colorscale = [
      [0, "#ff0000"],
      [1, "#0000ff"],
    ];
    const svg = draw([{ type: "heatmap", z: [[0, null, 1]], colorscale }]);
    const { data, width } = PNG.sync.read(Buffer.from(/base64,([^"]+)/.exec(svg)[1], "base64"));
    const pixel = (x) => [...data.subarray(x * 4, x * 4 + 4)];
    expect([pixel(0), pixel(width >> 1)[3], pixel(width - 1)]).toEqual([
      [255, 0, 0, 255],
      0,
      [0, 0, 255, 255],
    ]);
  });

  it("puts a head on an annotation's arrow", () => {
    const paths = (arrowhead) =>
      draw([], { annotations: [{ x: 1, y: 1, text: "Crusher", arrowhead }] }).split("<path").length;
    expect(paths(2)).toBe(paths(0) + 1);
  });

  it("widens the margin for long labels", () => {
    const labelEnd = (label) => {
      const svg = draw([{ type: "bar", orientation: "h", x: [1], y: [label] }], {
        yaxis: { automargin: true },
      });
      return Number(/text-anchor="end" x="([\d.]+)"/.exec(svg)[1]);
    };
    expect(labelEnd("the sulphide heap leach of the north pit")).toBeGreaterThan(labelEnd("mill") + 100);
  });
});
