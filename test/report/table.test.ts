import { describe, expect, it } from "vitest";
import { tableHtml } from "../../dist/report/html/markup.js";
import { inCurrency, MoneyScale, whole } from "../../dist/report/numbers.js";
import { field, figures, tableJson, tableText, words } from "../../dist/report/table.js";

const table = {
  columns: [
    words("mine", ({ name }) => name),
    field("Ore, t", "ore", whole),
    false,
    field(null, "blocks"),
    figures(
      "Ore, kt",
      ({ ore }) => ore,
      (tonnes) => (tonnes / 1000).toFixed(4),
    ),
  ],
  rows: [
    { name: "north", ore: 12500.4, blocks: 5 },
    { name: "<b>", ore: undefined, blocks: 0 },
  ],
};

describe("a table", () => {
  it("aligns words left and figures right in text, between its caption and its notes", () =>
    expect(tableText({ ...table, caption: "Reserves", notes: ["Means."] }).split("\n")).toEqual([
      "Reserves",
      "mine   Ore, t  Ore, kt",
      "north  12,500  12.5004",
      "<b>",
      "Means.",
    ]));

  it("prints each column as a line when transposed", () =>
    expect(tableText({ ...table, transposed: true }).split("\n")).toEqual([
      "mine     north    <b>",
      "Ore, t    12,500",
      "Ore, kt  12.5004",
    ]));

  it("has no text without rows", () => expect(tableText({ ...table, rows: [] })).toBe(""));

  it("gives JSON its fields unrounded, with null for a missing one", () =>
    expect(tableJson(table)).toEqual([
      { ore: 12500.4, blocks: 5 },
      { ore: null, blocks: 0 },
    ]));

  it("escapes its headings, cells, caption and notes in HTML", () => {
    const columns = [...table.columns, words("<b>", () => "")];
    const html = tableHtml({ ...table, columns, caption: "<b>", notes: ["<b>"] });
    expect(html).toContain('<th>Mine</th><th class="figure">Ore, t</th>');
    expect(html).toContain('<td>north</td><td class="figure">12,500</td>');
    expect(html).not.toContain("<b>");
  });
});

describe("money", () => {
  const gain = { mean: 2.5e6, low: -1e-11, high: 5e6 };

  it("has its unit in the heading when it is scaled", () => {
    const money = new MoneyScale("$", 3e8);
    expect([money.heading("NPV"), money.gain(gain)]).toEqual(["NPV, $M", "+2.5 (0.0 to +5.0)"]);
  });

  it("otherwise has it in each amount, and shows no rounding error", () => {
    const money = inCurrency("$");
    expect([money.heading("NPV"), money.gain(gain)]).toEqual(["NPV", "$2.5M ($0 to $5M)"]);
  });
});
