// The map and the δ-Space from above, a pixel to a column. Row 0 is the grid's y = 0.
/** @import { Grid } from "./grid.js" */
import { colour, contextOf } from "./dom.js";
import { expandRuns, FREE, OCCUPIED } from "./grid.js";
import { remember } from "./state.js";

const WHITE = [255, 255, 255];
const WALL = [52, 64, 80];
const LOW = [240, 238, 230];
const HIGH = [104, 122, 146];

/** @param {string} name */
const channels = (name) => [1, 3, 5].map((at) => parseInt(colour(name).slice(at, at + 2), 16));

/**
 * @param {number[]} size
 * @param {(index: number) => number[]} colourOf red, green, blue and perhaps alpha
 */
function paint([width, height], colourOf) {
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    const image = new ImageData(width, height);
    image.data.fill(255);
    for (let index = 0; index < width * height; index++) {
        image.data.set(colourOf(index), 4 * index);
    }
    contextOf(canvas).putImageData(image, 0, 0);
    return canvas;
}

/**
 * For each column, the count of layers up to its highest obstacle, and whether any of it is free.
 * @param {Grid} grid
 * @param {number} layers
 */
function survey(grid, layers) {
    const columns = grid.size[0] * grid.size[1];
    const tops = new Uint16Array(columns);
    const hasFree = new Uint8Array(columns);
    for (let layer = 0, at = 0; layer < layers; layer++) {
        for (let index = 0; index < columns; index++, at++) {
            tops[index] = grid.cells[at] === OCCUPIED ? layer + 1 : tops[index];
            hasFree[index] |= Number(grid.cells[at] === FREE);
        }
    }
    return { tops, hasFree };
}

/** Obstacles darken with their height, are lit from the north-west, and are darkest where the view cuts them. */
export const relief = remember((/** @type {Grid} */ grid, /** @type {number} */ layers) => {
    const { tops, hasFree } = survey(grid, layers);
    const highest = tops.reduce((most, top) => Math.max(most, top), 1);
    const lowest = tops.reduce((least, top) => Math.min(least, top), highest);
    const palette = Array.from({ length: layers + 1 }, (_, top) => {
        const share = grid.is3d ? (Math.max(0, top - lowest) / (highest - lowest || 1)) ** 0.8 : 0.7;
        return top === layers ? WALL : LOW.map((low, channel) => low + share * (HIGH[channel] - low));
    });
    // Unmapped space is hatched, which no obstacle's grey can be taken for.
    const [width, depth] = grid.size;
    const hatch = [channels("unmapped"), channels("hatch")];
    const stripe = Math.ceil(Math.max(width, depth) / 110);
    const floorOf = (/** @type {number} */ index) =>
        hasFree[index] ? WHITE : hatch[Math.floor(((index % width) + Math.floor(index / width)) / stripe) % 2];
    const picture = paint(grid.size, (index) => {
        if (!tops[index]) {
            return floorOf(index);
        }
        const slope = tops[index] - (tops[index + width - 1] ?? tops[index]);
        const light = 1 + Math.max(-0.25, Math.min(0.06, 0.035 * slope));
        return grid.is3d ? palette[tops[index]].map((value) => value * light) : WALL;
    });
    return { picture, palette, floor: paint(grid.size, floorOf) };
});

/**
 * The colour is strongest on the shortest paths, and fades with the δ that first admitted a column.
 * @param {Runs} encoded
 */
export function paintSpace(encoded) {
    const deltas = expandRuns(encoded, Float32Array);
    const largest = deltas.reduce((most, delta) => (delta > most ? delta : most), 1e-9);
    const [red, green, blue] = channels("space");
    const alphaOf = (/** @type {number} */ delta) => (delta >= 0 ? 10 + 115 * (1 - delta / largest) ** 4 : 0);
    const picture = paint(encoded.size, (index) => [red, green, blue, alphaOf(deltas[index])]);
    return { picture, resolution: encoded.resolution };
}
