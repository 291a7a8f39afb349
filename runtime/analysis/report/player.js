// @ts-check
"use strict";

/**
 * One letter for each drawn link and agent, which is a key of `looks`.
 * @typedef {{caption: string, links: string, agents: string}} Snapshot
 * @typedef {{looks: Record<string, Record<string, string>>, snapshots: Snapshot[]}} Film
 */

/**
 * Lets the slider and the play button repaint the network figure.
 * @param {HTMLElement} figure
 * @param {Film} film
 * @returns {void}
 */
function attachPlayer(figure, film) {
  const slider = /** @type {HTMLInputElement} */ (figure.querySelector("input"));
  const button = /** @type {HTMLButtonElement} */ (figure.querySelector("button"));
  const moment = /** @type {Element} */ (figure.querySelector(".moment"));
  const last = film.snapshots.length - 1;
  const frameMilliseconds = Math.min(500, Math.max(40, 10000 / last));
  /** @type {number | undefined} */
  let timer;

  /** @type {(selector: string, letters: string) => void} */
  const paint = (selector, letters) => {
    figure.querySelectorAll(selector).forEach((element, index) => {
      for (const [name, value] of Object.entries(film.looks[letters[index]])) element.setAttribute(name, value);
    });
  };

  /** @type {(index: number) => void} */
  const show = (index) => {
    const snapshot = film.snapshots[index];
    paint(".link", snapshot.links);
    paint(".agent", snapshot.agents);
    moment.textContent = snapshot.caption;
    slider.valueAsNumber = index;
    slider.setAttribute("aria-valuetext", snapshot.caption);
  };

  /** @type {() => void} */
  const pause = () => {
    window.clearInterval(timer);
    timer = undefined;
    button.textContent = "Play";
  };

  /** @type {() => void} */
  const play = () => {
    if (slider.valueAsNumber === last) show(0);
    button.textContent = "Pause";
    timer = window.setInterval(() => {
      show(slider.valueAsNumber + 1);
      if (slider.valueAsNumber === last) pause();
    }, frameMilliseconds);
  };

  slider.addEventListener("input", () => {
    pause();
    show(slider.valueAsNumber);
  });
  button.addEventListener("click", () => (timer === undefined ? play() : pause()));
  show(last);
}

const network = document.getElementById("network");
if (network) attachPlayer(network, JSON.parse(network.dataset.film ?? ""));
