import { defineConfig } from "vitest/config";
import { common } from "../../vitest.config.mjs";

// These tests are slow and need the workbook built, so their names do not match what `npm test` runs.
export default defineConfig({
  test: { ...common, include: ["test/notebook/*.workbook.ts"] },
});
