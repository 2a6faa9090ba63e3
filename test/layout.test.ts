import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";

/** A folder may import from those before it. */
const LAYERS = [
  ["core"],
  ["support"],
  ["deposit"],
  ["case"],
  ["engine"],
  ["mine"],
  ["plan"],
  ["queue"],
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
  const text = 'import type { A } from "../io/a"; import "../deposit/b"; await import("../queue/c.js");';
  expect(forbiddenImports(join("plan", "x.ts"), importsOf(join("plan", "x.ts"), text))).toHaveLength(2);
  expect(circlesIn({ a: ["b", "d"], b: ["c", "d"], c: ["a"] })).toEqual(["a -> b -> c -> a"]);
});

it("finds neither in the source", () => {
  expect(Object.entries(imports).flatMap(([file, targets]) => forbiddenImports(file, targets))).toEqual([]);
  expect(circlesIn(imports)).toEqual([]);
});

it("publishes nothing of the command line or the notebooks in the library", () =>
  expect(published.filter((file) => layerOf(file) === LAYERS.length - 1)).toEqual([]));

it("compiles the core alone, without the types of Node or of a browser, and with two small packages", () => {
  const core = Object.keys(imports).filter((file) => folderOf(file) === "core");
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson({ ...config.compilerOptions, types: [] }, ".");
  const program = ts.createProgram(
    core.map((file) => join("src", file)),
    options,
  );
  expect(ts.getPreEmitDiagnostics(program).map(({ messageText }) => messageText)).toEqual([]);
  const packages = core
    .flatMap((file) => ts.preProcessFile(readFileSync(join("src", file), "utf8"), true, true).importedFiles)
    .map(({ fileName }) => fileName)
    .filter((name) => !name.startsWith("."));
  expect(packages.sort()).toEqual(["fast-sha256", "seedrandom"]);
});

it("gives every file of the core a place in the reading order", () => {
  const page = readFileSync("docs/architecture.md", "utf8");
  const core = Object.keys(imports).filter((file) => folderOf(file) === "core");
  expect(core.filter((file) => !page.includes(`(../src/${file.replaceAll(sep, "/")})`))).toEqual([]);
});
