// Installs and bundles JupyterLab's front end. It has a package of its own, so that only the browser checks pay for it.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const HERE = fileURLToPath(new URL(".", import.meta.url));
const PACKAGES = join(HERE, "node_modules", "@jupyterlab");
const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));
const hashOf = (...files) =>
  files
    .reduce((hash, file) => hash.update(readFileSync(join(HERE, file))), createHash("sha256"))
    .digest("hex");

/** What the server's settings handler would answer: each plugin's schema, with nothing changed by the user. */
function defaultSettings() {
  return readdirSync(PACKAGES)
    .filter((name) => existsSync(join(PACKAGES, name, "schema")))
    .flatMap((name) =>
      readdirSync(join(PACKAGES, name, "schema")).map((file) => ({
        id: `@jupyterlab/${name}:${file.replace(".json", "")}`,
        schema: readJson(PACKAGES, name, "schema", file),
        version: readJson(PACKAGES, name, "package.json").version,
        raw: "{}",
        settings: {},
      })),
    );
}

/** As in JupyterLab's own build, "~" leads to a package, and scripts import icons and raw styles as text. */
function followWebpack({ onResolve, onLoad }) {
  onResolve({ filter: /^~/ }, ({ path }) => ({ path: join(HERE, "node_modules", path.slice(1)) }));
  onResolve({ filter: /\.(svg|raw\.css)$/ }, ({ kind, path, resolveDir }) => {
    const file = join(path.startsWith(".") ? resolveDir : join(HERE, "node_modules"), path);
    return kind === "import-statement" ? { path: file, namespace: "text" } : undefined;
  });
  onLoad({ filter: /./, namespace: "text" }, ({ path }) => ({
    contents: readFileSync(path),
    loader: "text",
  }));
}

async function bundle(folder) {
  const { build } = await import("esbuild");
  await build({
    entryPoints: { lab: join(HERE, "entry.js") },
    outdir: folder,
    bundle: true,
    format: "esm",
    logLevel: "error",
    loader: Object.fromEntries(
      ["svg", "png", "woff", "woff2", "ttf", "eot"].map((type) => [`.${type}`, "file"]),
    ),
    banner: { js: 'const process = { cwd: () => "/", env: {} };' },
    // MathJax reads its version from disk unless it is given one.
    define: { "process.env.NODE_ENV": '"production"', global: "window", PACKAGE_VERSION: '"3"' },
    plugins: [{ name: "webpack-ways", setup: followWebpack }],
  });
}

/** Returns the folder of the page, its version, and its settings. The work is redone only if this package changed. */
export async function buildJupyterLab() {
  const folder = join(HERE, "node_modules", ".cache", "site");
  const installed = join(HERE, "node_modules", ".installed");
  const isCurrent = (stamp, hash) => existsSync(stamp) && readFileSync(stamp, "utf8") === hash;
  if (!isCurrent(installed, hashOf("package-lock.json"))) {
    execSync("npm ci --ignore-scripts --no-audit --no-fund --loglevel=error", {
      cwd: HERE,
      stdio: "inherit",
    });
    writeFileSync(installed, hashOf("package-lock.json"));
  }
  const sources = hashOf("entry.js", "build.mjs", "lab.html");
  if (!isCurrent(join(folder, ".built"), sources)) {
    await bundle(folder);
    writeFileSync(join(folder, "lab.html"), readFileSync(join(HERE, "lab.html")));
    writeFileSync(join(folder, ".built"), sources);
  }
  return {
    folder,
    version: readJson(PACKAGES, "application", "package.json").version,
    settings: defaultSettings(),
  };
}
