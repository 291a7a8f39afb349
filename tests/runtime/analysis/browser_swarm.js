// node browser_swarm.js PAGE plays the agents of a report, and prints what a person could see, as JSON.
const { open } = require("./open_page.js");

(async () => {
  const { browser, page, seen } = await open(process.argv[2]);
  const view = () =>
    page.evaluate(async () => {
      await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
      const figure = document.getElementById("swarm");
      const captions = [...figure.querySelectorAll("g[visibility] text")];
      const box = (name) => figure.querySelector(name).getBBox();
      return {
        captions: captions.filter((text) => getComputedStyle(text).visibility === "visible").map((text) => text.textContent),
        right: box(".follower").x + box(".follower").width,
        links: box(".link").width > 0,
      };
    });
  seen.end = await view();
  await page.focus("#swarm input");
  await page.keyboard.press("Home");
  seen.start = await view();
  await page.click("#swarm button");
  await page.waitForFunction(() => document.querySelector("#swarm input").valueAsNumber >= 5);
  await page.click("#swarm button");
  seen.played = await view();
  const names = () =>
    page.evaluate(() => [...document.querySelectorAll(".name text")].filter((text) => getComputedStyle(text).opacity === "1").map((text) => text.textContent));
  seen.names = await names();
  await page.focus("#swarm button");
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("ArrowRight");
  seen.focused = await names();
  await page.locator(".name circle").nth(6).hover({ force: true });
  seen.pointed = await names();
  console.log(JSON.stringify(seen));
  await browser.close();
})();
