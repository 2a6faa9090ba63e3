// Works each lab as a reader would: from a file here, and in its frame for the other checks.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { LABS, labPage } from "../../workbook/dist/labs.js";

const numbersIn = (text) => text.match(/-?\d+(\.\d+)?/g).map(Number);

class Lab {
  /** `frame` is a page, or the frame that holds the lab. */
  constructor(frame) {
    this.frame = frame;
  }

  async summary() {
    await this.frame.locator('main[aria-busy="false"]').waitFor();
    return this.frame.locator("#summary").textContent();
  }

  /** Presses keys on a slider, and resolves to the answer. */
  async press(label, ...keys) {
    for (const key of keys) await this.frame.getByRole("slider", { name: label }).press(key);
    return this.summary();
  }
}

/** What each lab is there to show. */
const LESSONS = {
  async "cut-off"(lab) {
    const [forecast, found] = numbersIn(await lab.summary());
    assert(forecast > found, "the mean model promises too much at a middling cut-off");
    const [highForecast, highFound] = numbersIn(await lab.press("Cut-off", "End"));
    assert(highForecast < highFound, "and too little at the highest");
    await lab.press("Cut-off", "Home");
    assert.equal(
      new Set(numbersIn(await lab.press("Uncertainty", "Home"))).size,
      1,
      "and is right about certain rock",
    );
  },
  async "k-means"(lab) {
    assert.match(await lab.summary(), /^Seed 1 of 5/);
    assert.match(await lab.press("Step", "ArrowRight"), /^Seed 2 of 5/);
    assert.match(await lab.press("Step", "End"), /no point changes/);
    const withFive = numbersIn(await lab.summary()).at(-1);
    assert(
      numbersIn(await lab.press("Clusters", "End")).at(-1) < withFive,
      "more clusters lower the inertia",
    );
    assert.match(await lab.press("Clusters", "Home"), /inertia is 100%/);
  },
  async annealer(lab) {
    const [, warm] = numbersIn(await lab.summary());
    await lab.frame.getByRole("slider", { name: "temperature" }).press("Home");
    await lab.frame.getByText("The plan under search").waitFor();
    const [, cold] = numbersIn(await lab.summary());
    // The first press starts a search, which the second replaces.
    const [, hot] = numbersIn(await lab.press("temperature", "ArrowRight", "End"));
    assert(warm > cold && warm > hot, `warm ${warm}, cold ${cold}, hot ${hot}`);
  },
  async branching(lab) {
    const purchases = () => lab.frame.locator('svg[aria-label^="The tree"] circle').count();
    assert.match(await lab.summary(), /so the plan forks/);
    assert.equal(await purchases(), 1);
    assert.match(await lab.press("Threshold", "End"), /so all buy|too few/);
    assert.match(await lab.press("Cost", "End"), /too few/);
    assert.equal(await purchases(), 0);
  },
};

/** JupyterLab lays a cell out only when it is near the screen, so the cells move as one scrolls to them. */
const bringIntoSight = (frame) =>
  frame.evaluate(async (own) => {
    for (let [tries, still] = [0, 0]; tries < 100 && still < 3; tries++) {
      own.scrollIntoView({ block: "center" });
      const before = JSON.stringify(own.getBoundingClientRect());
      await new Promise((resolve) => setTimeout(resolve, 150));
      still = JSON.stringify(own.getBoundingClientRect()) === before ? still + 1 : 0;
    }
  });

/** Checks the labs in a page or a notebook. Each must be wholly in its frame. Resolves to how many there are. */
export async function checkFramedLabs(within) {
  const frames = await within.locator("iframe.lab").all();
  for (const frame of frames) {
    const title = await frame.getAttribute("title");
    await bringIntoSight(frame);
    await LESSONS[Object.keys(LABS).find((name) => title.endsWith(LABS[name]))](
      new Lab(frame.contentFrame()),
    );
    await bringIntoSight(frame);
    const hidden = await frame.evaluate((own) => own.contentDocument.body.offsetHeight - own.clientHeight);
    assert(Math.abs(hidden) <= 2, `${title} fits its frame`);
  }
  return frames.length;
}

export async function checkLabFiles(browser, scratch) {
  const page = await browser.newPage({ viewport: { width: 360, height: 700 } });
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => request.url().startsWith("http") && problems.push(request.url()));
  for (const name of Object.keys(LABS)) {
    const file = join(scratch, `${name}.html`);
    writeFileSync(file, await labPage(name));
    await page.goto(pathToFileURL(file).href);
    const lab = new Lab(page);
    await lab.summary();
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `lab-${name}.png`), fullPage: true });
    for (const slider of await page.getByRole("slider").all()) {
      await page.keyboard.press("Tab");
      assert(
        await slider.evaluate((own) => own === document.activeElement),
        "Tab reaches each slider in turn",
      );
    }
    await LESSONS[name](lab);
    assert.doesNotMatch(await page.locator("main").innerHTML(), /NaN|undefined|Infinity/);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, "it fits a phone");
    assert.deepEqual(problems, []);
    console.log(`ok  the lab ${name}: from a file, by keyboard, on a phone`);
  }
  await page.close();
}
