// node browser.js PAGE prints what a person could see in a report, as JSON.
const { open } = require("./open_page.js");

(async () => {
  const { browser, page, seen } = await open(process.argv[2]);
  const view = async () => ({
    caption: await page.textContent(".moment"),
    solid: await page.locator('.link[stroke-dasharray="none"]').count(),
  });
  seen.end = await view();
  await page.focus("input[type=range]");
  await page.keyboard.press("Home");
  seen.start = await view();
  await page.click("text=Play");
  await page.waitForFunction(() => document.querySelector("input").valueAsNumber >= 2);
  seen.button = await page.textContent("button");
  seen.names = await page.locator(".agent > title").allTextContents();
  seen.injected = await page.locator("img, b").count();
  console.log(JSON.stringify(seen));
  await browser.close();
})();
