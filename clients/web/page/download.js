// Saves the best trajectory. A plain link would do, but could neither send the token nor show a refusal.
import { call, problemOf } from "./api.js";
import { button, element, find, input } from "./dom.js";
import { bestSamples, changed, onChange, remember, state } from "./state.js";

const format = find("format", HTMLSelectElement);
const REVOKE_AFTER_MS = 60000;

const needsHeight = () => state.grid?.is3d === false && !["json", "png"].includes(format.value);
const isMission = () => ["qgc", "wpl"].includes(format.value);

function options() {
    const query = new URLSearchParams({ format: format.value });
    if (needsHeight() && input("height").value !== "") {
        query.set("height", input("height").value);
    }
    ["takeoff", "land"].filter((name) => isMission() && input(name).checked).forEach((name) => query.set(name, "true"));
    return query;
}

/**
 * @param {string} text
 * @param {boolean} [refused]
 */
function note(text, refused = false) {
    Object.assign(element("export-note"), { textContent: text, className: refused ? "problem" : "note" });
    element("export-note").scrollIntoView({ block: "nearest" });
}

async function download() {
    const file = format.value === "png" ? "preview.png" : `trajectory?${options()}`;
    const response = await call(`plans/${state.flight?.id}/${file}`);
    const name = response.headers.get("Content-Disposition")?.match(/filename="([^"]+)"/)?.[1] ?? "flight.png";
    const href = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), REVOKE_AFTER_MS);
    const clearance = response.headers.get("Deltaplan-Clearance");
    const caution = `An autopilot flies a mission as straight legs, at its own pace; these keep ${clearance} m from`
        + " obstacles.";
    note(`Saved ${name}. ${clearance === null ? "" : caution}`);
}

/** @type {(flight: unknown, chosen: string) => void} */
const clearNoteOnChange = remember(() => Object.assign(element("export-note"), { textContent: "", className: "note" }));

export function startDownloads() {
    button("download").onclick = () => download().catch((error) => note(problemOf(error).detail, true));
    format.onchange = changed;
    onChange(() => {
        clearNoteOnChange(state.flight, format.value);
        button("download").disabled = bestSamples().length === 0;
        element("height-option").hidden = !needsHeight();
        element("mission-options").hidden = !isMission();
    });
}
