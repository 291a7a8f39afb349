// Opens a file in Chromium, and gathers its errors and requests in `seen`.
const { execFileSync } = require("node:child_process");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

exports.open = async (path) => {
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  const page = await browser.newPage();
  const seen = { errors: [], requests: [] };
  page.on("console", (message) => message.type() === "error" && seen.errors.push(message.text()));
  page.on("pageerror", (error) => seen.errors.push(String(error)));
  page.on("dialog", (dialog) => seen.errors.push("a dialog opened") && dialog.dismiss());
  page.on("request", (request) => seen.requests.push(request.url()));
  await page.goto(pathToFileURL(path).href);
  return { browser, page, seen };
};
