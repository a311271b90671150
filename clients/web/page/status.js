// The line that says what to do next or what was found, and the messages that go with it.
/** @import { Flight } from "./state.js" */
import { button, element, fill, make } from "./dom.js";
import { onChange, state } from "./state.js";
import { pathLength } from "./trajectory.js";

/** @type {Record<string, string>} */
const ENDINGS = {
    optimal: "nothing on the lattice is cheaper",
    delta_max: "the search ran to its end",
    budget: "the time budget is spent",
    expansion_limit: "the limit on expansions was reached",
    memory_limit: "the worker's memory is used up",
    interrupted: "the server stopped",
};

/** @param {number} milliseconds */
const timeText = (milliseconds) => milliseconds < 1000
    ? `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;

/** @param {Flight} flight */
function progressText({ running, outcome, elapsedMs }) {
    if (running || !outcome) {
        return running ? "Improving…" : "Lost touch with the plan";
    }
    return outcome.reason === "cancelled" ? `Cancelled after ${timeText(elapsedMs)}`
        : `Done in ${timeText(elapsedMs)}: ${ENDINGS[outcome.reason] ?? outcome.reason}`;
}

function nextStep() {
    const { grid, maps, points, flight, problem } = state;
    if (!grid) {
        return maps?.length === 0 ? "Add a map to begin." : problem ? "No map is open." : "Loading the map…";
    }
    if (!points.start || !points.goal) {
        return `Click the ${points.start ? "goal" : "start"} in the view from above. Scroll to zoom, and drag to pan.`;
    }
    if (flight) {
        const ending = flight.outcome?.reason === "cancelled" ? "Cancelled." : "No trajectory.";
        return flight.running ? "Planning…" : ending;
    }
    return "Ready to plan.";
}

function statusParts() {
    const { flight } = state;
    const best = flight?.improvements.at(-1);
    if (!flight || !best) {
        return [make("span", nextStep())];
    }
    return [
        make("span", make("b", `${best.trajectory.duration.toFixed(1)} s`), " flight"),
        make("span", make("b", `${pathLength(best.samples).toFixed(1)} m`), " long"),
        make("span", make("b", best.cost.toFixed(2)), " cost"),
        make("span", make("b", timeText(flight.improvements[0].elapsed_ms)), " to the first"),
        make("span", progressText(flight)),
    ];
}

function draw() {
    const { flight, problem } = state;
    fill("status", ...statusParts());
    fill("plan-warnings", ...(problem ? [] : flight?.outcome?.warnings ?? []).map(({ detail }) => make("li", detail)));
    fill("problem-text", problem?.detail ?? "");
    fill("mend", problem?.mend?.label ?? "");
    element("problem").hidden = !problem;
    button("mend").hidden = !problem?.mend;
    button("cancel").disabled = !(flight?.running && flight.id);
}

export function startStatus() {
    button("mend").onclick = () => state.problem?.mend?.apply();
    onChange(draw);
}
