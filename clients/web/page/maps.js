// The list of maps, and the one that is open. Its name is kept in the address, so a reload or a link finds it again.
import { call, callJson, problemOf } from "./api.js";
import { button, element, fill, find, input, make } from "./dom.js";
import { dropFlight } from "./flight.js";
import { Grid } from "./grid.js";
import { clearRoute } from "./route.js";
import { changed, onChange, showProblem, state } from "./state.js";

/** The server coarsens a larger map for display. Planning always uses every cell. */
const MOST_CELLS = 1 << 24;

const list = find("map-list", HTMLSelectElement);
let loading = new AbortController();

/** @param {Grid | null} grid */
function showGrid(grid) {
    state.grid = grid;
    state.layers = grid?.is3d ? grid.layersToShow() : 1;
    Object.assign(input("cut"), { min: 1, max: grid?.size[2] ?? 1, value: state.layers });
    document.body.classList.toggle("is-3d", grid?.is3d ?? false);
    document.body.classList.toggle("is-georeferenced", Boolean(grid?.map.georeference));
    // What was safe on one map need not be on the next.
    for (const control of document.querySelectorAll("[data-per-map]")) {
        /** @type {HTMLInputElement} */ (control).value = "";
    }
    dropFlight();
    clearRoute();
}

/** @param {AbortSignal} signal */
async function fetchList(signal) {
    /** @type {MapDescription[]} */
    const maps = [];
    for (let after = ""; ;) {
        const page = await callJson(`maps?limit=1000${after}`, { signal });
        maps.push(...page.maps);
        if (page.next === null) {
            return maps;
        }
        after = `&after=${encodeURIComponent(page.next)}`;
    }
}

/**
 * Lists the maps afresh, and opens this one, or else the first.
 * @param {string | null} id
 */
export async function openMap(id) {
    loading.abort();
    const { signal } = (loading = new AbortController());
    showGrid(null);
    try {
        const maps = (state.maps = await fetchList(signal));
        const map = maps.find((candidate) => candidate.id === id) ?? maps[0];
        list.replaceChildren(...maps.map((each) => new Option(each.id, each.id, false, each === map)));
        history.replaceState(null, "", map ? `#${new URLSearchParams({ map: map.id })}` : "#");
        changed();
        if (map) {
            const path = `maps/${encodeURIComponent(map.id)}/cells?max_cells=${MOST_CELLS}`;
            showGrid(new Grid(map, await callJson(path, { signal })));
        }
    } catch (error) {
        if (!signal.aborted) {
            showProblem({ ...problemOf(error), mend: { label: "Try again", apply: () => openMap(id) } });
        }
    }
}

async function deleteMap() {
    if (confirm(`Delete the map "${list.value}" from the server?`)) {
        await call(`maps/${encodeURIComponent(list.value)}`, { method: "DELETE" });
        await openMap(null);
    }
}

/** @param {Grid} grid */
function describe({ map, extent, resolution }) {
    const metres = (/** @type {number} */ length) => Number(length.toPrecision(4));
    return [
        `${extent.slice(0, map.size.length).map(metres).join(" × ")} m`,
        `${metres(map.resolution)} m cells${resolution > map.resolution ? `, drawn at ${metres(resolution)} m` : ""}`,
        ...(map.yaw ? [`turned ${((map.yaw * 180) / Math.PI).toFixed(1)}°`] : []),
        ...(map.georeference ? ["georeferenced"] : []),
    ].join(" · ");
}

function draw() {
    const { grid, maps } = state;
    element("welcome").hidden = maps?.length !== 0;
    list.disabled = button("delete-map").disabled = !maps?.length;
    fill("map-facts", grid ? describe(grid) : "");
    fill("map-warnings", ...(grid?.map.warnings ?? []).map((warning) => make("li", warning)));
    fill("cut-height", grid ? `${grid.heightOf(state.layers).toFixed(1)} m` : "");
}

export function startMaps() {
    const openFromAddress = () => openMap(new URLSearchParams(location.hash.slice(1)).get("map"));
    list.onchange = () => openMap(list.value);
    button("delete-map").onclick = () => deleteMap().catch((error) => showProblem(problemOf(error)));
    input("cut").oninput = () => {
        state.layers = input("cut").valueAsNumber;
        changed();
    };
    addEventListener("hashchange", openFromAddress);
    onChange(draw);
    openFromAddress();
}
