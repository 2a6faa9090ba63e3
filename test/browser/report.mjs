import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { JSDOM } from "jsdom";
import { compare, loadCase, solve, writeResults } from "../../dist/index.js";
import { lensCase, lensMine } from "../pushbacks/support.mjs";

const NAME = '=HYPERLINK("x") & <b>the north-western pit</b> _x0041_';
const LONG = "A description that goes on, and must not push anything off the first page. ";

/** A comparison, and a plan with as much on its first page as there can be. */
async function writeReports(folder) {
  await writeResults(
    await compare(await loadCase("teaching"), { effort: "quick" }),
    join(folder, "comparison"),
  );
  const spec = lensCase(2, [lensMine(2, NAME, { cutOffOn: "CU", dilution: 0.05 }), lensMine(2, "east")], {
    name: `${NAME}, in a study with a title of two lines`,
    description: LONG.repeat(12),
    periods: 9,
    prices: { copper: { start: 3900, reversion: 0, volatility: 0.4 } },
    finance: { capital: 1e6, fixedCost: 2e6, closureCost: 1e6 },
  });
  const solution = await solve(await loadCase(spec), { method: "adaptive", effort: "quick" });
  assert(solution.forks.length > 3 && solution.conventional, "the plan fills its first page");
  const warnings = [1, 2, 3, 4, 5].map((count) => LONG.repeat(count));
  await writeResults({ ...solution, warnings }, join(folder, "reacting"));
}

/** In the page: whatever reaches past its right edge, scrolls sideways, or is a blank where a chart should be. */
function faultsOfLayout() {
  const edge = document.documentElement.clientWidth + 1;
  const cutOff = [...document.querySelectorAll("body :not(.chart *)")].filter(
    (element) =>
      element.getBoundingClientRect().right > edge || element.scrollWidth > element.clientWidth + 1,
  );
  const isDrawn = (figure) =>
    [...figure.querySelectorAll("img, .main-svg")].some(
      (part) => part.getBoundingClientRect().height > 20 && part.naturalWidth !== 0,
    );
  const blank = [...document.querySelectorAll("figure")].filter((figure) => !isDrawn(figure));
  return [...cutOff, ...blank].map((element) => element.outerHTML.slice(0, 120));
}

/** In the page: the labels that lie outside their pictures. */
function labelsCutOff() {
  return [...document.querySelectorAll("img")].flatMap(({ src, alt }) => {
    const place = document.body.appendChild(document.createElement("div"));
    place.innerHTML = new TextDecoder().decode(
      Uint8Array.from(atob(src.split(",")[1]), (letter) => letter.charCodeAt(0)),
    );
    const frame = place.firstChild.getBoundingClientRect();
    const outside = [...place.querySelectorAll("text")].filter((text) => {
      const { left, right, top, bottom } = text.getBoundingClientRect();
      return (
        text.textContent &&
        (left < frame.left - 1 || right > frame.right + 1 || top < frame.top - 1 || bottom > frame.bottom + 1)
      );
    });
    place.remove();
    return outside.map(({ textContent }) => `${alt}: ${textContent}`);
  });
}

/** The last is as JupyterLab shows a page. A4 less its margins is 688 px wide. */
const READERS = {
  phone: { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true },
  tablet: { viewport: { width: 768, height: 1024 }, hasTouch: true },
  desktop: { viewport: { width: 1280, height: 800 } },
  paper: { viewport: { width: 688, height: 1000 } },
  "no scripts": { viewport: { width: 1280, height: 800 }, javaScriptEnabled: false },
};

async function checkReport(browser, file, name) {
  for (const [reader, options] of Object.entries(READERS)) {
    const page = await browser.newPage(options);
    const problems = [];
    page.on("pageerror", (error) => problems.push(error.message));
    await page.route(/^https?:/, (route) => {
      problems.push(`network request for ${route.request().url()}`);
      return route.abort();
    });
    await page.goto(pathToFileURL(file).href);
    if (reader === "paper") await page.emulateMedia({ media: "print" });
    if (process.env.SCREENSHOTS)
      await page
        .locator("header")
        .screenshot({ path: join(process.env.SCREENSHOTS, `report-${name}-${reader}.png`) });
    await page.$$eval("details", (all) => all.map((details) => details.setAttribute("open", "")));
    if (reader === "desktop")
      await page.waitForFunction(() => !document.querySelector("figure:not(:has(.main-svg))"), null, {
        timeout: 120_000,
      });
    else
      assert.equal(
        await page.locator(".chart").count(),
        0,
        `${name}, ${reader}: no chart takes over a swipe`,
      );
    assert.equal(await page.evaluate(() => document.documentElement.clientWidth), options.viewport.width);
    assert.deepEqual([...problems, ...(await page.evaluate(faultsOfLayout))], [], `${name}, ${reader}`);
    if (reader === "paper") {
      assert.deepEqual(await page.evaluate(labelsCutOff), [], name);
      await page.$eval("main", (main) => main.remove());
      for (const format of ["A4", "Letter"]) {
        const sheets = (await page.pdf({ format })).toString("latin1").match(/\/Type \/Page\b/g);
        assert.equal(sheets.length, 1, `${name}: the first page prints on one sheet of ${format}`);
      }
    }
    await page.close();
  }
  console.log(`ok  report of the ${name}: nothing is cut off, and its first page is one sheet`);
}

/** LibreOffice opens the workbook, and saves it as XML that says what it took each cell for. */
function checkWorkbook(folder) {
  const profile = `-env:UserInstallation=${pathToFileURL(join(folder, "office"))}`;
  execFileSync("soffice", [
    profile,
    "--headless",
    "--convert-to",
    "fods",
    "--outdir",
    folder,
    join(folder, "results.xlsx"),
  ]);
  const xml = readFileSync(join(folder, "results.fods"), "utf8");
  // It writes true and false as formulas itself.
  assert.deepEqual(xml.match(/table:formula="(?!of:=(TRUE|FALSE)\(\)")[^"]*"/g), null);
  const sheet = xml.match(/<table:table table:name="pushbacks".*?<\/table:table>/s)[0];
  const cells = [...new JSDOM(sheet).window.document.getElementsByTagName("table:table-row")[1].children];
  assert.deepEqual(
    [cells[1].getAttribute("office:value-type"), cells[1].textContent.trim()],
    ["string", NAME],
  );
  const [, firstRow] = readFileSync(join(folder, "pushbacks.csv"), "utf8").split("\n");
  const mined = Number(firstRow.split('",')[1].split(",")[1]);
  assert(mined > 0 && Math.abs(Number(cells[3].getAttribute("office:value")) / mined - 1) < 1e-12);
  console.log("ok  workbook: LibreOffice opens it, with names as text and numbers as numbers");
}

export async function checkReports(browser, scratch) {
  const folder = join(scratch, "reports");
  if (process.env.SCREENSHOTS) mkdirSync(process.env.SCREENSHOTS, { recursive: true });
  await writeReports(folder);
  for (const name of ["comparison", "reacting"])
    await checkReport(browser, join(folder, name, "report.html"), name);
  checkWorkbook(join(folder, "reacting"));
}
