import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join, relative, sep } from "node:path";
import { plotlyPath } from "../../dist/charts/html";
import { InputError } from "../../dist/core/errors";
import { ROOT } from "./document";

export const LAUNCHER = join(__dirname, "kernel.js");
export const KERNELSPEC = {
  name: "orebranch",
  display_name: "TypeScript (orebranch)",
  language: "typescript",
};

const NO_JUPYTER = `Found neither JupyterLab nor Jupyter Notebook. Install one, then try again:

  pipx install jupyterlab --include-deps   (or: pip install jupyterlab)
  conda install -c conda-forge jupyterlab
  sudo apt install jupyter-notebook        (Debian and Ubuntu)

You can also do without: "npm start" renders the notebooks as pages, and "npm run kernel" sets up VS Code.`;

function kernelFolder(dataFolder: string): string {
  return join(dataFolder, "kernels", KERNELSPEC.name);
}

function writeKernelspec(dataFolder: string): string {
  const folder = kernelFolder(dataFolder);
  const { display_name, language } = KERNELSPEC;
  // Node's full path, because an editor's PATH often lacks a version manager's folders.
  const argv = [process.execPath, LAUNCHER, "{connection_file}"];
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    join(folder, "kernel.json"),
    `${JSON.stringify({ argv, display_name, language, interrupt_mode: "message" }, null, 2)}\n`,
  );
  // Charts fetch this copy after the page has been reloaded.
  copyFileSync(plotlyPath(), join(folder, "plotly.min.js"));
  return folder;
}

/** Makes JupyterLab show the manual as a page, and not as its source. The user's own settings still come first. */
function writeLabDefaults(configFolder: string): void {
  const defaults = {
    "@jupyterlab/docmanager-extension:plugin": { defaultViewers: { markdown: "Markdown Preview" } },
  };
  mkdirSync(join(configFolder, "labconfig"), { recursive: true });
  writeFileSync(join(configFolder, "labconfig", "default_setting_overrides.json"), JSON.stringify(defaults));
}

/** Where Jupyter and VS Code look for the user's kernels. */
function userDataFolder(): string {
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === "darwin") return join(homedir(), "Library", "Jupyter");
  if (process.platform === "win32" && APPDATA) return join(APPDATA, "jupyter");
  return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "jupyter");
}

export function registerKernel(): string {
  return writeKernelspec(userDataFolder());
}

export function unregisterKernel(): string {
  const folder = kernelFolder(userDataFolder());
  rmSync(folder, { recursive: true, force: true });
  return folder;
}

/** An environment in which Jupyter finds the project's kernel, with nothing written outside the project. */
export function jupyterEnvironment(): NodeJS.ProcessEnv {
  const dataFolder = join(ROOT, "node_modules", ".cache", "orebranch");
  writeKernelspec(dataFolder);
  writeLabDefaults(dataFolder);
  const paths = ["JUPYTER_PATH", "JUPYTER_CONFIG_PATH"].map((name) => [
    name,
    [dataFolder, process.env[name]].filter(Boolean).join(delimiter),
  ]);
  return { ...process.env, ...Object.fromEntries(paths) };
}

/** Jupyter serves nothing above its root, and the notebooks link to the manual. So it serves the whole project. */
function rootOptions(folder: string, isLab: boolean, given: string[]): string[] {
  const path = relative(ROOT, folder).split(sep);
  const isChosen = (option: RegExp): boolean => given.some((argument) => option.test(argument));
  if (path[0] === ".." || isAbsolute(path.join(sep)) || isChosen(/notebook[-_]dir|root_dir/)) return [];
  const tree = `tree/${path.map(encodeURIComponent).join("/")}`;
  const start = isLab ? `--LabApp.default_url=/lab/${tree}` : `--NotebookApp.default_url=/${tree}`;
  return [`--notebook-dir=${ROOT}`, ...(isChosen(/default_url/) ? [] : [start])];
}

/** Opens a folder in the user's Jupyter, and resolves to its exit code. */
export async function openJupyter(folder: string, jupyterArguments: string[]): Promise<number> {
  // Some installs put `jupyter-lab` on the PATH without `jupyter`.
  const commands = [["jupyter", "lab"], ["jupyter-lab"], ["jupyter", "notebook"], ["jupyter-notebook"]];
  const found = commands.find(
    ([program, ...rest]) => spawnSync(program, [...rest, "--version"]).status === 0,
  );
  if (!found) throw new InputError(NO_JUPYTER);
  const [program, ...rest] = found;
  const root = rootOptions(folder, found.join().endsWith("lab"), jupyterArguments);
  const server = spawn(program, [...rest, ...root, ...jupyterArguments], {
    cwd: folder,
    env: jupyterEnvironment(),
    stdio: "inherit",
  });
  // Ctrl-C reaches Jupyter too, which asks before it stops.
  process.on("SIGINT", () => {});
  process.on("SIGTERM", () => server.kill());
  const [code] = await once(server, "exit");
  return code ?? 1;
}
