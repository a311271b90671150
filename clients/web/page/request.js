// The form as a plan's request, and as a curl command. A control's data-field names its place in the request.
import { problemOf, Refusal, token } from "./api.js";
import { button, element, fill, find } from "./dom.js";
import { onChange, showProblem, state } from "./state.js";

const controls = /** @type {(HTMLInputElement | HTMLSelectElement)[]} */ (
    [...document.querySelectorAll("[data-field]")]);

/**
 * @param {unknown} value
 * @returns {value is Record<string, unknown>}
 */
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/**
 * @param {unknown} base
 * @param {unknown} addition wins, but objects are merged
 * @returns {unknown}
 */
function merge(base, addition) {
    if (!isObject(base) || !isObject(addition)) {
        return addition;
    }
    const merged = Object.entries(addition).map(([name, value]) => [name, merge(base[name], value)]);
    return { ...base, ...Object.fromEntries(merged) };
}

function readExtraFields() {
    let fields;
    try {
        fields = JSON.parse(find("extra", HTMLTextAreaElement).value.trim() || "{}");
    } catch (error) {
        throw new Refusal({ detail: `The other fields are not JSON. ${error}` });
    }
    if (!isObject(fields)) {
        throw new Refusal({ detail: "The other fields must be a JSON object, in braces." });
    }
    return fields;
}

/** The request's JSON. Both points must be set. */
export function requestText() {
    const { grid, points } = state;
    /** @type {unknown} */
    let request = { map: grid?.map.id, start: { position: points.start }, goal: { position: points.goal } };
    for (const control of controls) {
        if (control.value !== "" && (grid?.is3d || !control.closest(".only-3d"))) {
            /** @type {unknown} */
            const value = control.type === "number" ? Number(control.value) : control.value;
            const path = control.dataset.field?.split(".") ?? [];
            request = merge(request, path.reduceRight((inner, name) => ({ [name]: inner }), value));
        }
    }
    return JSON.stringify(merge(request, readExtraFields()));
}

/** @param {string} text */
const shellQuote = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** The token itself is left out, because commands get pasted into chats and tickets. */
const curlCommand = () => [
    `curl -N ${shellQuote(new URL("v1/plans", location.href).href)}`,
    "-H 'Accept: text/event-stream'",
    ...(token() ? ['-H "Authorization: Bearer $DELTAPLAN_TOKEN"'] : []),
    `-d ${shellQuote(requestText())}`,
].join(" \\\n  ");

/** The clipboard is closed to pages on plain HTTP, so the command is shown as well. */
async function copyAsCurl() {
    const text = find("curl-text", HTMLTextAreaElement);
    text.value = curlCommand();
    const copied = await navigator.clipboard?.writeText(text.value).then(() => true, () => false);
    fill("curl-title", copied ? "Copied to the clipboard" : "Copy this command");
    find("curl-dialog", HTMLDialogElement).showModal();
    text.select();
}

function draw() {
    const limits = find("preset", HTMLSelectElement).selectedOptions[0].dataset.limits?.split(" ") ?? [];
    element("limits").querySelectorAll("input").forEach((field, index) => (field.placeholder = limits[index]));
    controls.forEach((control) => (control.ariaInvalid = String(control.dataset.field === state.problem?.field)));
    button("plan").disabled = button("copy-curl").disabled = !state.points.start || !state.points.goal;
}

export function startRequest() {
    button("copy-curl").onclick = () => copyAsCurl().catch((error) => showProblem(problemOf(error)));
    onChange(draw);
}
