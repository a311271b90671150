// The start and the goal: as clicks, as metres, and as latitude and longitude.
/** @import { End } from "./state.js" */
import { button, input } from "./dom.js";
import { fromLatLon, latLonText } from "./geo.js";
import { changed, ENDS, state } from "./state.js";

/** Heights that the user typed stay when the point moves; the others follow the ground. */
const typedHeight = { start: false, goal: false };

/** @param {End} end */
const fieldsOf = (end) => ["x", "y", "z"].slice(0, state.grid?.is3d ? 3 : 2).map((axis) => input(`${end}-${axis}`));

/** @param {End} end */
function showFix(end) {
    const [point, anchor] = [state.points[end], state.grid?.map.georeference];
    input(`${end}-fix`).value = point && anchor ? latLonText(anchor, point) : "";
    input(`${end}-fix`).setCustomValidity("");
}

/**
 * @param {End} end
 * @param {number[] | null} point
 */
export function setPoint(end, point) {
    state.points[end] = point;
    fieldsOf(end).forEach((field, axis) => (field.value = point ? String(Number(point[axis].toFixed(3))) : ""));
    showFix(end);
    input(state.points.start ? "place-goal" : "place-start").checked = true;
    changed();
}

export function clearRoute() {
    for (const end of ENDS) {
        typedHeight[end] = false;
        input(`${end}-z`).disabled = !state.grid?.is3d;
        setPoint(end, null);
    }
}

/**
 * Puts a point at a place seen from above, and finds it a height.
 * @param {number[]} place
 * @param {End} [end] by default, the one whose turn it is
 */
export function placePoint(place, end = input("place-start").checked ? "start" : "goal") {
    const { grid, points, layers } = state;
    if (!grid) {
        return;
    }
    const digits = grid.map.resolution < 0.05 ? 3 : 2;
    const round = (/** @type {number} */ metres) => Number(metres.toFixed(digits));
    const point = place.map(round);
    if (grid.is3d) {
        const typed = input(`${end}-z`).valueAsNumber;
        const fallback = (points[end] ?? points.start)?.[2] ?? grid.heightOf(layers / 2);
        point.push(typedHeight[end] && !isNaN(typed) ? typed : round(grid.hoverHeight(point, layers) ?? fallback));
    }
    setPoint(end, point);
}

/** @param {End} end */
function readFix(end) {
    const field = input(`${end}-fix`);
    const anchor = state.grid?.map.georeference;
    const angles = field.value.trim().split(/[\s,;]+/).map(Number);
    if (anchor && angles.length === 2 && Math.abs(angles[0]) <= 90 && Math.abs(angles[1]) <= 180) {
        placePoint(fromLatLon(anchor, angles), end);
    } else {
        field.setCustomValidity("Give latitude and longitude in degrees, such as 47.3977, 8.5456.");
        field.reportValidity();
    }
}

/** @param {() => void} onSwap */
export function startRoute(onSwap) {
    for (const end of ENDS) {
        for (const axis of ["x", "y", "z"]) {
            input(`${end}-${axis}`).onchange = () => {
                const point = fieldsOf(end).map((field) => field.valueAsNumber);
                state.points[end] = point.some(isNaN) ? null : point;
                typedHeight[end] ||= axis === "z";
                showFix(end);
            };
        }
        input(`${end}-fix`).onchange = () => readFix(end);
    }
    button("swap").onclick = () => {
        const { start, goal } = state.points;
        [typedHeight.start, typedHeight.goal] = [typedHeight.goal, typedHeight.start];
        setPoint("start", goal);
        setPoint("goal", start);
        onSwap();
    };
}
