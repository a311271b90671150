// All that the page shows. Whoever changes it calls changed(), and everything is drawn from it in the next frame.
/** @import { Grid } from "./grid.js" */
/** @import { Sample } from "./trajectory.js" */

/**
 * @typedef {"start" | "goal"} End
 *
 * @typedef {object} Flight One plan, from its request on.
 * @property {string | null} id
 * @property {(Improvement & {samples: Sample[]})[]} improvements
 * @property {number} elapsedMs
 * @property {{picture: HTMLCanvasElement, resolution: number} | null} space
 * @property {Plan | null} outcome
 * @property {boolean} running
 * @property {AbortController} abandon
 *
 * @typedef {Problem & {mend?: {label: string, apply: () => void}}} ShownProblem
 */

export const state = {
    /** @type {MapDescription[] | null} */
    maps: null,
    /** @type {Grid | null} */
    grid: null,
    /** The layers of the grid that are shown, from the bottom. */
    layers: 1,
    /** @type {Record<End, number[] | null>} */
    points: { start: null, goal: null },
    /** @type {Flight | null} */
    flight: null,
    /** How far along the flight the vehicle is drawn, from 0 to 1. */
    playhead: 0,
    /** @type {ShownProblem | null} */
    problem: null,
};

/** @type {End[]} */
export const ENDS = ["start", "goal"];

/** @type {(() => void)[]} */
const painters = [];
let scheduled = false;

export function changed() {
    if (!scheduled) {
        scheduled = true;
        requestAnimationFrame(() => {
            scheduled = false;
            painters.forEach((paint) => paint());
        });
    }
}

/** @param {() => void} paint */
export function onChange(paint) {
    painters.push(paint);
    changed();
}

/** @param {ShownProblem | null} problem */
export function showProblem(problem) {
    state.problem = problem;
    changed();
}

export const bestSamples = () => state.flight?.improvements.at(-1)?.samples ?? [];

/** @returns {Sample | undefined} */
export const sampleAtPlayhead = () => bestSamples()[Math.round(state.playhead * (bestSamples().length - 1))];

/**
 * Wraps `compute` so that it runs again only when its arguments change.
 * @template {unknown[]} A
 * @template R
 * @param {(...inputs: A) => R} compute
 * @returns {(...inputs: A) => R}
 */
export function remember(compute) {
    /** @type {{inputs: A, result: R} | undefined} */
    let last;
    return (...inputs) => {
        if (!last || last.inputs.some((before, index) => before !== inputs[index])) {
            last = { inputs, result: compute(...inputs) };
        }
        return last.result;
    };
}
