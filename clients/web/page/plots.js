// The three plots, and the playback that moves the vehicle along them and through the views.
import { beginDrawing, button, colour, drawDot, fill, find, input, roundStep, strokeLine } from "./dom.js";
import { bestSamples, changed, onChange, sampleAtPlayhead, state } from "./state.js";

const PADDING = { left: 48, right: 22, top: 34, bottom: 24 };

/**
 * @typedef {object} Plot
 * @property {number[][]} line
 * @property {number[][]} dots
 * @property {number[][]} [ground] filled from below
 * @property {[number, string][]} ticks along the bottom, of which the first and the last are its ends
 * @property {boolean} [fromZero]
 */

/**
 * Round numbers that enclose a range.
 * @param {number} low
 * @param {number} high
 * @param {number} count about how many steps
 */
function ticksOver(low, high, count) {
    const step = roundStep(Math.max(high - low, 0.1) / count);
    const first = Math.floor(low / step + 1e-6);
    const steps = Math.max(1, Math.ceil(high / step - 1e-6) - first);
    return Array.from({ length: steps + 1 }, (_, index) => Number(((first + index) * step).toPrecision(10)));
}

/**
 * @param {string} id
 * @param {Plot | null} plot
 */
function drawPlot(id, plot) {
    const canvas = find(id, HTMLCanvasElement);
    const context = beginDrawing(canvas);
    if (!plot) {
        return;
    }
    const values = [...plot.line, ...(plot.ground ?? [])].map(([, value]) => value);
    const levels = ticksOver(plot.fromZero ? 0 : Math.min(...values), Math.max(...values), 4);
    const [left, right, low, high] = [plot.ticks[0][0], plot.ticks.at(-1)?.[0] ?? 1, levels[0], Math.max(...levels)];
    const width = canvas.clientWidth - PADDING.left - PADDING.right;
    const height = canvas.clientHeight - PADDING.top - PADDING.bottom;
    const toScreen = (/** @type {number[]} */ [x, y]) =>
        [PADDING.left + (width * (x - left)) / (right - left), PADDING.top + (height * (high - y)) / (high - low)];

    Object.assign(context, { fillStyle: colour("quiet"), textAlign: "right", textBaseline: "middle" });
    for (const level of levels) {
        strokeLine(context, [[left, level], [right, level]].map(toScreen), colour("line"), 1);
        context.fillText(String(level), PADDING.left - 7, toScreen([left, level])[1]);
    }
    context.textAlign = "center";
    plot.ticks.forEach(([x, label]) => context.fillText(label, toScreen([x, low])[0], PADDING.top + height + 12));
    if (plot.ground) {
        const outline = [[left, low], ...plot.ground, [plot.ground.at(-1)?.[0] ?? right, low]];
        strokeLine(context, outline.map(toScreen), colour("unmapped"), 1);
        context.fillStyle = colour("unmapped");
        context.fill();
    }
    strokeLine(context, plot.line.map(toScreen), colour("flight"), 2);
    plot.dots.forEach((dot) => drawDot(context, toScreen(dot), 3.5, colour("ink")));
}

/**
 * Time is logarithmic here, because most gains come in the first milliseconds.
 * @returns {Plot | null}
 */
function costPlot() {
    const { flight } = state;
    if (!flight?.improvements.length) {
        return null;
    }
    const exponent = (/** @type {number} */ milliseconds) => Math.log10(Math.max(milliseconds, 0.1));
    const dots = flight.improvements.map(({ elapsed_ms, cost }) => [exponent(elapsed_ms), cost]);
    const now = exponent(flight.elapsedMs);
    const first = Math.floor(dots[0][0]);
    return {
        dots,
        line: dots.flatMap(([x, cost], index) => [[x, cost], [dots[index + 1]?.[0] ?? now, cost]]),
        ticks: Array.from({ length: Math.max(1, Math.ceil(now) - first) + 1 }, (_, index) => {
            const power = first + index;
            return [power, power < 3 ? `${10 ** power} ms` : `${10 ** (power - 3)} s`];
        }),
    };
}

/**
 * @param {(sample: import("./trajectory.js").Sample) => number} measure
 * @param {Partial<Plot>} extras
 * @returns {Plot | null}
 */
function flightPlot(measure, extras) {
    const samples = bestSamples();
    const vehicle = sampleAtPlayhead();
    return vehicle ? {
        line: samples.map((sample) => [sample.time, measure(sample)]),
        dots: [[vehicle.time, measure(vehicle)]],
        ticks: ticksOver(0, samples[samples.length - 1].time, 6).map((time) => [time, `${time} s`]),
        ...extras,
    } : null;
}

let playing = false;

function draw() {
    const { grid } = state;
    const vehicle = sampleAtPlayhead();
    drawPlot("cost-plot", costPlot());
    drawPlot("speed-plot", flightPlot(({ speed }) => speed, { fromZero: true }));
    if (grid && !grid.is3d) {
        fill("height-caption", "Acceleration, m/s²");
        drawPlot("height-plot", flightPlot(({ acceleration }) => acceleration, { fromZero: true }));
    } else {
        const ground = bestSamples().map(({ time, position }) => [time, grid?.surfaceUnder(position) ?? 0]);
        fill("height-caption", "Height, and what lies under it, m");
        drawPlot("height-plot", flightPlot(({ position }) => position[2], { ground }));
    }
    button("play").disabled = input("time").disabled = !vehicle;
    input("time").valueAsNumber = state.playhead;
    fill("play", playing ? "Pause" : "Play");
    fill("moment", vehicle ? `${vehicle.time.toFixed(1)} s · ${vehicle.speed.toFixed(1)} m/s` : "");
}

/** @param {number} before when the last frame was */
function advance(before) {
    const now = performance.now();
    const duration = bestSamples().at(-1)?.time;
    state.playhead = duration ? Math.min(1, state.playhead + (now - before) / 1000 / duration) : 0;
    playing &&= Boolean(duration) && state.playhead < 1;
    changed();
    requestAnimationFrame(() => playing && advance(now));
}

export function startPlots() {
    button("play").onclick = () => {
        playing = !playing;
        state.playhead %= 1;
        advance(performance.now());
    };
    input("time").oninput = () => {
        state.playhead = input("time").valueAsNumber;
        changed();
    };
    onChange(draw);
}
