import { describe, expect, it } from "vitest";
import { LinearProgram } from "../../dist/engine/lp/highs";

// Maximise 3x + 2y with x + y <= 4.5 and x <= 3.
const columns = (integer) => [
  { value: 3, lower: 0, upper: 3, entries: [[0, 1]], integer },
  {
    value: 2,
    lower: 0,
    upper: Infinity,
    entries: [
      [0, 0.5],
      [0, 0.5],
    ],
    integer,
  },
];
const rows = [{ lower: -Infinity, upper: 4.5 }];

describe("a linear program", () => {
  it.each([
    [[], "optimal"],
    [rows, "optimal"],
    [[{ lower: 1, upper: 2 }], "infeasible"],
  ])("with no variables and the rows %j is %s", async (limits, status) => {
    const solution = (await LinearProgram.create([], limits)).solve();
    expect(solution).toMatchObject({ status, value: status === "optimal" ? 0 : Number.NaN });
    expect(solution.rowDuals).toHaveLength(limits.length);
  });

  it("is refused if it cannot fit in HiGHS's memory, or its numbers in HiGHS's range", async () => {
    const dense = new Array(50_000).fill({ ...columns(false)[0], entries: new Array(1000).fill([0, 1]) });
    await expect(LinearProgram.create(dense, rows)).rejects.toThrow(/50,000 variables.*2 GB/);
    await expect(LinearProgram.create([{ ...dense[0], entries: [[0, 1e16]] }], rows)).rejects.toThrow(
      /Check the units/,
    );
  });

  it("gives values, duals and reduced costs, and follows changes", async () => {
    const program = await LinearProgram.create(columns(false), rows);
    const solution = program.solve();
    expect(solution).toMatchObject({ status: "optimal", value: 12 });
    expect([...solution.columnValues]).toEqual([3, 1.5]);
    expect(solution.rowDuals[0]).toBeCloseTo(2);
    expect(solution.reducedCosts[0]).toBeCloseTo(1);
    program.setBounds(0, 0, 1);
    expect(program.solve().value).toBeCloseTo(10);
    program.setBounds(0, 5, 5);
    expect(program.solve().status).toBe("infeasible");
    program.dispose();
  });

  it("keeps integer columns whole", async () => {
    const program = await LinearProgram.create(columns(true), rows);
    expect(program.solve().value).toBeCloseTo(11);
    program.dispose();
  });
});
