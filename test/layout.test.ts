import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";

/** A folder may import from those before it. The files at the top of src/ come first. */
const LAYERS = [
  ["."],
  ["deposit"],
  ["complex"],
  ["plan"],
  ["search"],
  ["dynamic"],
  ["io"],
  ["charts"],
  ["notebook", "cli"],
];

const folderOf = (path) => (path.includes(sep) ? path.split(sep)[0] : ".");
const layerOf = (path) => LAYERS.findIndex((folders) => folders.includes(folderOf(path)));

function forbiddenImports(file, text) {
  return ts
    .preProcessFile(text, true, true)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName }) => join(dirname(file), fileName))
    .filter(
      (target) =>
        target === "index" || (folderOf(target) !== folderOf(file) && layerOf(target) >= layerOf(file)),
    )
    .map((target) => `${file} imports ${target}`);
}

const files = readdirSync("src", { recursive: true }).filter(
  (file) => file.endsWith(".ts") && file !== "index.ts",
);

it("knows every folder of src", () => expect(files.filter((file) => layerOf(file) < 0)).toEqual([]));

it("finds imports that run the wrong way", () => {
  const text = 'import type { A } from "../io/a"; import "../deposit/b"; await import("../search/c.js");';
  expect(forbiddenImports(join("plan", "x.ts"), text)).toHaveLength(2);
});

it("finds none in the source", () =>
  expect(files.flatMap((file) => forbiddenImports(file, readFileSync(join("src", file), "utf8")))).toEqual(
    [],
  ));
