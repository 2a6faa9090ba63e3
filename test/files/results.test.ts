import { linkSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { evaluate, loadCase, loadPlan, openCheckpoint, writeResults } from "../../dist/index.js";
import { formatCsv } from "../../dist/io/csv.js";
import { writeAtomically } from "../../dist/io/write.js";
import { npvsFromLedger, readCsv, readJson, sample, scratch } from "./support";

const { path, write } = scratch();
const mine = await loadCase(sample("case.json"));
const plan = await loadPlan(sample("plan.json"));
const blocks = readCsv(sample("model.csv"));

describe("the tables of a plan", () => {
  it.each(["training", "heldOut"])("give every %s NPV from ledger.csv alone", async (on) => {
    const evaluation = evaluate(mine, plan, { on });
    await writeResults(evaluation, path(on));
    const npvs = npvsFromLedger(path(on, "ledger.csv"));
    expect([...npvs.keys()]).toEqual(mine[on]);
    for (const { realization, npv } of evaluation.realizations)
      expect(npvs.get(realization)).toBeCloseTo(npv, 4);
  });

  it("give the mill's feed from the user's own file, schedule.csv and destinations.csv", async () => {
    await writeResults(evaluate(mine, plan), path("tables"));
    const [schedule, destinations, ledger] = ["schedule", "destinations", "ledger"].map((name) =>
      readCsv(path("tables", `${name}.csv`)),
    );
    const blockAt = ({ x, y, z }) => blocks.find(({ X, Y, Z }) => X === x && Y === y && Z === z);
    expect(schedule.filter((row) => !blockAt(row))).toEqual([]);
    // In the first period, before the stockpile has had any part, each block follows its nearest centroid.
    const feeds = ledger.filter(
      (row) => row.period === 1 && row.location === "mill" && row.attribute === "copper",
    );
    expect(feeds).toHaveLength(12);
    for (const { branch, realization, value } of feeds) {
      const isHere = (row) => row.branch === branch && row.period === 1;
      const grades = schedule.filter(isHere).map((row) => blockAt(row)[`CU_${realization}`]);
      const goesTo = (grade) =>
        destinations
          .filter(isHere)
          .sort((a, b) => Math.abs(a["centroid CU"] - grade) - Math.abs(b["centroid CU"] - grade))[0]
          .destination;
      const milled = grades.filter((grade) => goesTo(grade) === "mill");
      expect(value).toBeCloseTo(milled.reduce((sum, grade) => sum + 25 * grade, 0));
    }
  });

  it("give a model of indices its own indices back, benches counted from the top included", async () => {
    const [header, ...rows] = readFileSync(sample("model.csv"), "utf8").trim().split("\n");
    const indicesOf = (cell) => [5 + (cell % 12), 7, 4 - Math.floor(cell / 12)];
    const indexed = rows.map((row, cell) => [...indicesOf(cell), ...row.split(",").slice(3)].join());
    const spec = readJson(sample("case.json"));
    const file = write("indices.csv", [header.replace("X,Y,Z", "IX,IY,IZ"), ...indexed].join("\n"));
    spec.mines[0].deposit = { file, blockSize: [10.1, 10, 10], zDown: true };
    const variant = await loadCase(spec);
    const moved = { ...plan, grids: { pit: variant.mines[0].model.grid } };
    await writeResults(evaluate(variant, moved), path("indexed"));
    const first = readCsv(path("indexed", "schedule.csv")).filter(
      (row) => row.period === 1 && row.branch.startsWith("no "),
    );
    expect(first.map(({ ix, iy, iz }) => [ix, iy, iz])).toEqual(
      plan.root.periods[0].blocks.pit.map(indicesOf),
    );
  });

  it("never replace the block model, under any of its names", async () => {
    const spec = readJson(sample("case.json"));
    spec.mines[0].deposit.file = path("model.csv");
    mkdirSync(path("linked"));
    linkSync(path("model.csv"), path("linked", "ledger.csv"));
    await expect(writeResults(evaluate(await loadCase(spec), plan), path("linked"))).rejects.toThrow(
      "is an input",
    );
    expect(readdirSync(path("linked"))).toEqual(["ledger.csv"]);
  });
});

describe("CSV cells", () => {
  const line = (name, value = 1) => [...formatCsv(["name", "value"], [{ name, value }])].at(-1);

  it("keep names as text and negative numbers as numbers", () => {
    expect(line("mill", -1.5e-7)).toBe("mill,-1.5e-7\n");
    expect(line('a "b", c')).toBe('"a ""b"", c",1\n');
    for (const name of ["=1+1", "+A1", "-5", "@SUM(A1)", " =A1", "\tx", "=A1\nmore"])
      expect(line(name)).toBe(`"'${name}",1\n`);
  });

  it("start with a byte-order mark only if a name needs one", () => {
    const startOf = (name) => [...formatCsv(["name"], [{ name }])].join("")[0];
    expect([startOf("pit"), startOf("Peñón")]).toEqual(["n", "\ufeff"]);
  });

  it("lose no row between pieces", () => {
    const rows = Array.from({ length: 45_000 }, (_, n) => ({ n }));
    expect([...formatCsv(["n"], rows)].join("")).toBe(`n\n${rows.map(({ n }) => `${n}\n`).join("")}`);
  });
});

it("a write that fails halfway leaves the old file, and nothing else", async () => {
  await writeAtomically(path("atomic", "file.csv"), "old");
  function* halfway() {
    yield "new";
    throw new Error("cut off");
  }
  await expect(writeAtomically(path("atomic", "file.csv"), halfway())).rejects.toThrow("cut off");
  expect(readdirSync(path("atomic"))).toEqual(["file.csv"]);
  expect(readFileSync(path("atomic", "file.csv"), "utf8")).toBe("old");
});

describe("a checkpoint", () => {
  const result = { period: Int16Array.of(1, -2, 3), flow: Float64Array.of(0.1, Number.NaN), bound: null };
  const keptIn = async (name, key) => {
    await openCheckpoint(path(name)).keep(key, result);
    return path(name, readdirSync(path(name))[0]);
  };

  it("gives typed arrays back to a later process", async () => {
    await keptIn("kept", "a");
    expect(await openCheckpoint(path("kept")).recall("a")).toStrictEqual(result);
    expect(await openCheckpoint(path("kept")).recall("b")).toBeUndefined();
  });

  it("ignores an entry that is altered, cut short or another task's", async () => {
    const file = await keptIn("damaged", "a");
    const bytes = readFileSync(file);
    const recall = () => openCheckpoint(path("damaged")).recall("a");
    for (const damaged of [bytes.with(-20, bytes.at(-20) ^ 1), bytes.subarray(0, -1), ""]) {
      writeFileSync(file, damaged);
      expect(await recall()).toBeUndefined();
    }
    renameSync(await keptIn("other", "b"), file);
    expect(await recall()).toBeUndefined();
  });

  it("removes its own files and no others", async () => {
    await keptIn("shared", "a");
    write("shared/notes.txt", "mine");
    await openCheckpoint(path("shared")).remove();
    expect(readdirSync(path("shared"))).toEqual(["notes.txt"]);
  });
});
