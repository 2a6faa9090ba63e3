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
  ["pit"],
  ["problem"],
  ["lp"],
  ["anneal"],
  ["pushbacks"],
  ["search"],
  ["queue"],
  ["branching"],
  ["studies"],
  ["io"],
  ["minelib"],
  ["charts"],
  ["report"],
  ["notebook", "cli"],
];

const folderOf = (path) => (path.includes(sep) ? path.split(sep)[0] : ".");
const layerOf = (path) => LAYERS.findIndex((folders) => folders.includes(folderOf(path)));

const importsOf = (file, text) =>
  ts
    .preProcessFile(text, true, true)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName }) => `${join(dirname(file), fileName.replace(/\.js$/, ""))}.ts`);

const forbiddenImports = (file, targets) =>
  targets
    .filter(
      (target) =>
        target === "index.ts" || (folderOf(target) !== folderOf(file) && layerOf(target) >= layerOf(file)),
    )
    .map((target) => `${file} imports ${target}`);

/** Circles of imports, those of types too. */
function circlesIn(imports) {
  const [done, circles] = [new Set(), []];
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(" -> "));
    else if (!done.has(file)) {
      for (const target of imports[file] ?? []) visit(target, [...path, file]);
      done.add(file);
    }
  };
  for (const file of Object.keys(imports)) visit(file, []);
  return circles;
}

const { "index.ts": published, ...imports } = Object.fromEntries(
  readdirSync("src", { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => [file, importsOf(file, readFileSync(join("src", file), "utf8"))]),
);

it("knows every folder of src", () =>
  expect(Object.keys(imports).filter((file) => layerOf(file) < 0)).toEqual([]));

it("finds imports that run the wrong way, and circles", () => {
  const text = 'import type { A } from "../io/a"; import "../deposit/b"; await import("../search/c.js");';
  expect(forbiddenImports(join("plan", "x.ts"), importsOf(join("plan", "x.ts"), text))).toHaveLength(2);
  expect(circlesIn({ a: ["b", "d"], b: ["c", "d"], c: ["a"] })).toEqual(["a -> b -> c -> a"]);
});

it("finds neither in the source", () => {
  expect(Object.entries(imports).flatMap(([file, targets]) => forbiddenImports(file, targets))).toEqual([]);
  expect(circlesIn(imports)).toEqual([]);
});

it("publishes nothing of the command line or the notebooks in the library", () =>
  expect(published.filter((file) => layerOf(file) === LAYERS.length - 1)).toEqual([]));
