// JupyterLab's own plugins, put together as its Python package does. Debian has no such package.
import { JupyterLab } from "@jupyterlab/application";
import application from "@jupyterlab/application-extension";
import apputils from "@jupyterlab/apputils-extension";
import codemirror from "@jupyterlab/codemirror-extension";
import docmanager from "@jupyterlab/docmanager-extension";
import filebrowser from "@jupyterlab/filebrowser-extension";
import mainmenu from "@jupyterlab/mainmenu-extension";
import markdownviewer from "@jupyterlab/markdownviewer-extension";
import markedparser from "@jupyterlab/markedparser-extension";
import mathjax from "@jupyterlab/mathjax-extension";
import notebook from "@jupyterlab/notebook-extension";
import rendermime from "@jupyterlab/rendermime-extension";
import translation from "@jupyterlab/translation-extension";
import components from "@jupyterlab/ui-components-extension";
import "@jupyterlab/application-extension/style/index.js";
import "@jupyterlab/apputils-extension/style/index.js";
import "@jupyterlab/filebrowser-extension/style/index.js";
import "@jupyterlab/markdownviewer-extension/style/index.js";
import "@jupyterlab/mathjax-extension/style/index.js";
import "@jupyterlab/notebook-extension/style/index.js";
import "@jupyterlab/theme-light-extension/style/theme.css";

const plugins = [
  application,
  apputils,
  codemirror,
  docmanager,
  filebrowser,
  mainmenu,
  markdownviewer,
  markedparser,
  mathjax,
  notebook,
  rendermime,
  translation,
  components,
].flat();

/** These need the Python package's own handlers, or serve only a person. */
const LEFT_OUT =
  /^@jupyterlab\/app\w+-extension:(announcements|themes|themes-palette-menu|splash|dirty|notfound)$/;

const lab = new JupyterLab();
lab.registerPlugins(plugins.filter(({ id }) => !LEFT_OUT.test(id)));
lab
  .start()
  .then(() => lab.restored)
  .then(() => {
    window.lab = lab;
  });
