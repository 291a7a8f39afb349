// @ts-check
"use strict";

/**
 * One letter for each drawn link and agent, which is a key of `looks`.
 * @typedef {{caption: string, links: string, agents: string}} Snapshot
 * @typedef {{looks: Record<string, Record<string, string>>, snapshots: Snapshot[]}} NetworkFilm
 * @typedef {{seconds: number, captions: string[]}} SwarmFilm
 */

/**
 * Lets a figure's slider and play button go through its moments.
 * @param {HTMLElement} figure
 * @param {number} frameMilliseconds
 * @param {(index: number) => string} draw returns the moment's caption
 * @returns {void}
 */
function attachPlayer(figure, frameMilliseconds, draw) {
  const slider = /** @type {HTMLInputElement} */ (figure.querySelector("input"));
  const button = /** @type {HTMLButtonElement} */ (figure.querySelector("button"));
  const last = Number(slider.max);
  /** @type {number | undefined} */
  let timer;

  /** @type {(index: number) => void} */
  const show = (index) => {
    slider.valueAsNumber = index;
    slider.setAttribute("aria-valuetext", draw(slider.valueAsNumber));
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
  for (const mark of figure.querySelectorAll(".marks button")) {
    mark.addEventListener("click", () => {
      pause();
      show(Number(mark.getAttribute("value")));
    });
  }
  // A browser may put the slider back to where it was, after this script has run.
  window.addEventListener("pageshow", () => show(slider.valueAsNumber));
  show(last);
}

/**
 * The agents are one stop of the Tab key, and the arrow keys go from one to the next.
 * @type {(figure: HTMLElement) => void}
 */
function stepThroughNames(figure) {
  const names = /** @type {SVGElement[]} */ ([...figure.querySelectorAll(".name")]);
  names.forEach((name, index) => {
    name.tabIndex = index === 0 ? 0 : -1;
    name.addEventListener("keydown", (event) => {
      const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
      if (step) names[(index + step + names.length) % names.length].focus();
    });
  });
}

/** @type {(figure: HTMLElement, film: NetworkFilm) => void} */
function playNetwork(figure, film) {
  const moment = /** @type {Element} */ (figure.querySelector(".moment"));
  /** @type {(selector: string, letters: string) => void} */
  const paint = (selector, letters) => {
    figure.querySelectorAll(selector).forEach((element, index) => {
      for (const [name, value] of Object.entries(film.looks[letters[index]])) element.setAttribute(name, value);
    });
  };
  attachPlayer(figure, Math.min(500, Math.max(40, 10000 / (film.snapshots.length - 1))), (index) => {
    const snapshot = film.snapshots[index];
    paint(".link", snapshot.links);
    paint(".agent", snapshot.agents);
    return (moment.textContent = snapshot.caption);
  });
}

/**
 * The SVG is an animation of its own, so the player only sets its clock.
 * @type {(figure: HTMLElement, film: SwarmFilm) => void}
 */
function playSwarm(figure, film) {
  const svg = /** @type {SVGSVGElement} */ (figure.querySelector("svg"));
  svg.pauseAnimations();
  stepThroughNames(figure);
  attachPlayer(figure, 1000 * film.seconds, (index) => {
    svg.setCurrentTime((index + 0.5) * film.seconds);
    return film.captions[index];
  });
}

for (const [id, play] of Object.entries({ network: playNetwork, swarm: playSwarm })) {
  const figure = document.getElementById(id);
  if (figure) play(figure, JSON.parse(figure.dataset.film ?? ""));
}
