// node browser_phone.js PAGE opens a report at 390 px, goes away and back, and prints what a person could see, as JSON.
const { open } = require("./open_page.js");

(async () => {
  const { browser, page, seen } = await open(process.argv[2]);
  await page.setViewportSize({ width: 390, height: 800 });
  Object.assign(
    seen,
    await page.evaluate(() => {
      const shows = (text) => getComputedStyle(text).visibility === "visible" && getComputedStyle(text).opacity !== "0";
      const texts = [...document.querySelectorAll("svg text")].filter(shows);
      const sticksOut = (element, box) => {
        const own = element.getBoundingClientRect();
        return own.left < box.left - 1 || own.right > box.right + 1;
      };
      const screen = { left: 0, right: window.innerWidth };
      return {
        smallest: Math.min(...texts.map((text) => parseFloat(getComputedStyle(text).fontSize) * Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b))),
        clipped: texts.filter((text) => sticksOut(text, text.closest("figure").getBoundingClientRect())).map((text) => text.textContent),
        off_screen: [...document.querySelectorAll("td, p, figure")].filter((part) => sticksOut(part, screen)).length,
      };
    }),
  );
  if ((await page.locator("input").count()) > 0) {
    const moments = () =>
      page.evaluate(async () => {
        await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
        const figure = document.querySelector("figure[data-film]");
        const film = JSON.parse(figure.dataset.film);
        const index = figure.querySelector("input").valueAsNumber;
        const shown = [...figure.querySelectorAll(".moment, g[visibility] text")].filter((text) => getComputedStyle(text).visibility === "visible");
        return { slider: film.captions?.[index] ?? film.snapshots[index].caption, picture: shown.map((text) => text.textContent).join() };
      });
    await page.locator(".marks button").nth(1).click();
    seen.marked = await moments();
    await page.locator("figcaption a").first().click();
    await page.waitForURL(/svg$/);
    await page.goBack();
    seen.back = await moments();
  }
  console.log(JSON.stringify(seen));
  await browser.close();
})();
