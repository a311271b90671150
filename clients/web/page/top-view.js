// The view from above, with north up however the map's grid is turned. Points are clicked and dragged here.
/** @import { Grid } from "./grid.js" */
/** @import { End } from "./state.js" */
import { beginDrawing, button, colour, drawDot, element, find, roundStep, strokeLine } from "./dom.js";
import { latLonText } from "./geo.js";
import { relief } from "./pictures.js";
import { bestSamples, changed, ENDS, onChange, sampleAtPlayhead, state } from "./state.js";

/** @typedef {{offsetX: number, offsetY: number}} Spot A place on the canvas, as a pointer's event gives it. */

const MARGIN_PX = 40;
const GRAB_PX = 14;
const CLICK_SLOP_PX = 4;
const ZOOM_STEP = 1.6;
const EARLIER_SHOWN = 12;

const canvas = find("top-view", HTMLCanvasElement);
/** `scale` is pixels to the metre. Until the user moves it, the camera keeps the whole map in view. */
const camera = { centre: [0, 0], scale: 1, movedOn: /** @type {Grid | null} */ (null) };

/** @param {number[]} world */
const toScreen = ([x, y]) => [
    canvas.clientWidth / 2 + (x - camera.centre[0]) * camera.scale,
    canvas.clientHeight / 2 - (y - camera.centre[1]) * camera.scale,
];

/** @param {Spot} event */
const toWorld = (event) => [
    camera.centre[0] + (event.offsetX - canvas.clientWidth / 2) / camera.scale,
    camera.centre[1] - (event.offsetY - canvas.clientHeight / 2) / camera.scale,
];

/** @param {Grid} grid */
function fittingScale({ extent: [width, depth], map }) {
    const [cos, sin] = [Math.abs(Math.cos(map.yaw)), Math.abs(Math.sin(map.yaw))];
    return Math.min((canvas.clientWidth - MARGIN_PX) / (cos * width + sin * depth),
        (canvas.clientHeight - 2 * MARGIN_PX) / (sin * width + cos * depth));
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Grid} grid
 * @param {HTMLCanvasElement} picture
 * @param {number} resolution
 */
function drawOnGrid(context, grid, picture, resolution) {
    const [x, y] = toScreen(grid.origin);
    context.save();
    context.translate(x, y);
    context.scale(camera.scale, -camera.scale);
    context.rotate(grid.map.yaw);
    // Coarse columns may reach past the map's edge.
    context.beginPath();
    context.rect(0, 0, grid.extent[0], grid.extent[1]);
    context.clip();
    context.imageSmoothingEnabled = resolution * camera.scale < 2;
    context.imageSmoothingQuality = "high";
    context.drawImage(picture, 0, 0, picture.width * resolution, picture.height * resolution);
    context.restore();
}

/** @param {CanvasRenderingContext2D} context */
function drawFlight(context) {
    const lineOf = (/** @type {{position: number[]}[]} */ samples) => samples.map(({ position }) => toScreen(position));
    for (const { samples } of state.flight?.improvements.slice(0, -1).slice(-EARLIER_SHOWN) ?? []) {
        strokeLine(context, lineOf(samples), `${colour("earlier")}99`, 1.2);
    }
    strokeLine(context, lineOf(bestSamples()), "#fff", 5.5);
    strokeLine(context, lineOf(bestSamples()), colour("flight"), 3);
    const vehicle = sampleAtPlayhead();
    if (vehicle) {
        drawDot(context, toScreen(vehicle.position), 7, colour("ink"));
    }
}

/** @param {CanvasRenderingContext2D} context */
function drawMarkers(context) {
    Object.assign(context, { textAlign: "center", textBaseline: "middle", font: `bold ${context.font}` });
    for (const end of ENDS) {
        const point = state.points[end];
        if (point) {
            const [x, y] = toScreen(point);
            drawDot(context, [x, y], 10, colour(end));
            context.fillStyle = "#fff";
            context.fillText(end[0].toUpperCase(), x, y + 0.5);
        }
    }
    if (state.problem?.nearest_free) {
        drawDot(context, toScreen(state.problem.nearest_free), 5, colour("accent"));
    }
}

/** @param {CanvasRenderingContext2D} context */
function drawScaleBar(context) {
    const metres = roundStep(45 / camera.scale);
    const [left, right, y] = [14, 14 + metres * camera.scale, canvas.clientHeight - 14];
    const bar = [[left, y - 5], [left, y], [right, y], [right, y - 5]];
    strokeLine(context, bar, "#fff", 4);
    strokeLine(context, bar, colour("ink"), 1.5);
    context.fillStyle = colour("ink");
    context.fillText(`${metres} m`, (left + right) / 2, y - 9);
}

function draw() {
    const context = beginDrawing(canvas);
    const { grid, flight } = state;
    if (!grid) {
        return;
    }
    if (camera.movedOn !== grid) {
        camera.centre = grid.toWorld(grid.extent.map((length) => length / 2));
        camera.scale = fittingScale(grid);
    }
    drawOnGrid(context, grid, relief(grid, state.layers).picture, grid.resolution);
    if (flight?.space) {
        drawOnGrid(context, grid, flight.space.picture, flight.space.resolution);
    }
    drawFlight(context);
    drawMarkers(context);
    drawScaleBar(context);
}

/** @param {MouseEvent} event */
function markerUnder(event) {
    return ENDS.findLast((end) => {
        const [x, y] = toScreen(state.points[end] ?? [NaN, NaN]);
        return Math.hypot(x - event.offsetX, y - event.offsetY) < GRAB_PX;
    });
}

/**
 * Moves the camera so that a point of the world lies under the pointer.
 * @param {number[]} world
 * @param {Spot} event
 */
function holdUnder(world, event) {
    const now = toWorld(event);
    camera.centre = camera.centre.map((centre, axis) => centre + world[axis] - now[axis]);
    camera.movedOn = state.grid;
    changed();
}

/**
 * @param {number} factor
 * @param {Spot} event
 */
function zoom(factor, event) {
    if (state.grid) {
        const held = toWorld(event);
        const closest = Math.max(200 / state.grid.resolution, fittingScale(state.grid));
        camera.scale = Math.min(closest, Math.max(fittingScale(state.grid) / 2, camera.scale * factor));
        holdUnder(held, event);
    }
}

/** @param {MouseEvent} event */
function describePointer(event) {
    const world = toWorld(event);
    const anchor = state.grid?.map.georeference;
    const metres = `${world.map((value) => value.toFixed(2)).join(", ")} m`;
    element("pointer").textContent = anchor ? `${latLonText(anchor, world)} · ${metres}` : metres;
    canvas.style.cursor = markerUnder(event) ? "grab" : "crosshair";
}

/** @param {(world: number[], end: End | undefined, settled: boolean) => void} onPlace `end` is set for a drag */
export function startTopView(onPlace) {
    /** @type {{from: PointerEvent, world: number[], end: End | undefined, moved: boolean} | null} */
    let press = null;
    canvas.onpointerdown = (event) => {
        if (event.button === 0 && event.isPrimary && state.grid) {
            canvas.setPointerCapture(event.pointerId);
            press = { from: event, world: toWorld(event), end: markerUnder(event), moved: false };
        }
    };
    canvas.onpointermove = (event) => {
        describePointer(event);
        if (press && event.isPrimary) {
            press.moved ||= Math.hypot(event.x - press.from.x, event.y - press.from.y) > CLICK_SLOP_PX;
            if (press.moved && press.end) {
                onPlace(toWorld(event), press.end, false);
            } else if (press.moved) {
                holdUnder(press.world, event);
            }
        }
    };
    canvas.onpointerup = (event) => {
        const clicksMap = press?.moved === false && state.grid?.columnAt(press.world).length;
        if (press && (press.end ? press.moved : clicksMap)) {
            onPlace(toWorld(event), press.end, true);
        }
        press = null;
    };
    canvas.onpointercancel = () => (press = null);
    canvas.onpointerleave = () => (element("pointer").textContent = "");
    canvas.onwheel = (event) => {
        event.preventDefault();
        zoom(Math.exp(-event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 0.002 : 0.06)), event);
    };
    const middle = () => ({ offsetX: canvas.clientWidth / 2, offsetY: canvas.clientHeight / 2 });
    button("zoom-in").onclick = () => zoom(ZOOM_STEP, middle());
    button("zoom-out").onclick = () => zoom(1 / ZOOM_STEP, middle());
    button("fit").addEventListener("click", () => {
        camera.movedOn = null;
        changed();
    });
    onChange(draw);
}
