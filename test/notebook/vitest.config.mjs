import { defineConfig } from "vitest/config";
import main from "../../vitest.config.mjs";

// These tests are slow and need the workbook built, so their names do not match what `npm test` runs.
export default defineConfig({
  test: { ...main.test, include: ["test/notebook/*.workbook.ts"] },
});
