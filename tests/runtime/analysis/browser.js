// node browser.js PAGE prints what a person could see in a report, as JSON.
const { execFileSync } = require("node:child_process");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

(async () => {
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  const page = await browser.newPage();
  const seen = { errors: [], requests: [] };
  page.on("console", (message) => message.type() === "error" && seen.errors.push(message.text()));
  page.on("pageerror", (error) => seen.errors.push(String(error)));
  page.on("dialog", (dialog) => seen.errors.push("a dialog opened") && dialog.dismiss());
  page.on("request", (request) => seen.requests.push(request.url()));
  await page.goto(pathToFileURL(process.argv[2]).href);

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
