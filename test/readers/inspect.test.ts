import { Command } from "commander";
import { expect, it, vi } from "vitest";
import { addInspectCommand } from "../../dist/cli/inspect";
import { fixture, lines, save, table } from "./support";

async function inspect(...words) {
  const program = new Command().exitOverride().configureOutput({ writeErr: () => {} });
  addInspectCommand(program);
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  try {
    await program.parseAsync(["inspect", ...words], { from: "user" });
    return write.mock.calls.map(([text]) => text).join("");
  } finally {
    write.mockRestore();
  }
}

it("prints the promised JSON fields", async () => {
  expect(JSON.parse(await inspect(fixture("columns.csv"), "--json"))).toMatchObject({
    blocks: 12,
    realizations: 2,
    blockSize: [25, 20, 15],
    // The 24 grades would add up to 29.25, but 0.625 and 2 are missing.
    attributes: { Cu: { mean: 26.625 / 22, missing: 2 }, Rock: { mean: null, missing: 0 } },
    warnings: [expect.stringContaining("Cu is missing")],
  });
});

it("says in words what it understood", async () => {
  const text = await inspect(fixture("columns.csv"));
  expect(text).toMatch(/Block size +25 x 20 x 15 m/);
  expect(text).toMatch(/Cu +1\.210227 +0\.125 +3 +2 +simulated, from Cu_1 to Cu_2/);
});

it("passes its flags to the reader", async () => {
  const file = save(lines(({ n }) => [n, 2 * n, -1], undefined, "\t"));
  const flags = "--grid 3,2,2 --block-size 15 --column cu=1-2 --delimiter tab --missing-values 12,24 --json";
  expect(JSON.parse(await inspect(file, ...flags.split(" ")))).toMatchObject({
    realizations: 2,
    blockSize: [15, 15, 15],
    attributes: { cu: { missing: 3 } },
  });
});

it.each(["--grid 3,2", "--grid 3,2,0.5", "--block-size 0", "--column cu"])("refuses %s", async (flag) => {
  await expect(inspect("model.csv", ...flag.split(" "))).rejects.toThrow(/is invalid\. (Give|Write)/);
});

it("keeps a name in the file from steering the terminal", async () => {
  expect(await inspect(save(table("X,Y,Z,a\x1b[2Jb")))).toContain("a?[2Jb");
});

it("names no column for the volumes that merging adds", async () => {
  const text = await inspect(save(table("X,Y,Z,CU")), "--reblock", "2,2,1", "--cut-off", "CU=0.3");
  expect(text).toMatch(/^volume +[\d. ]+$/m);
});
