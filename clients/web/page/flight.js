// Runs one plan at a time, and keeps `state.flight` up to date with it.
/** @import { Flight, ShownProblem } from "./state.js" */
import { call, callJson, events, problemOf } from "./api.js";
import { find, input } from "./dom.js";
import { paintSpace } from "./pictures.js";
import { requestText } from "./request.js";
import { setPoint } from "./route.js";
import { changed, ENDS, showProblem, state } from "./state.js";
import { sampleTrajectory } from "./trajectory.js";

const SPACE_PAUSE_MS = 200;

/** @type {Record<string, string>} */
const FAILURES = {
    unreachable: "No free path leads from the start to the goal. Move one of them, or lower the radius.",
    no_trajectory: "No flight was found that fits. Move a point into the open, or lower the radius.",
    unavoidable_collision: "The vehicle cannot stop in time from its start state.",
    budget: "The time ran out before a trajectory was found. Raise the time budget.",
    interrupted: "The server stopped before it found a trajectory. Plan again.",
};

/** @param {Flight} flight */
const cancel = (flight) => call(`plans/${flight.id}/cancel`, { method: "POST" });

/** Stops the plan that runs, and keeps what it has found. */
export function cancelFlight() {
    if (state.flight?.id) {
        cancel(state.flight).catch((error) => showProblem(problemOf(error)));
    }
}

/**
 * Frees the worker of a plan that nobody looks at. If that fails, the plan ends with its budget anyway.
 * @param {Flight} flight
 */
const release = (flight) => flight.running && flight.id && cancel(flight).catch(() => {});

/** Takes the flight off the page, so that what is shown and exported always answers the form as it stands. */
export function dropFlight() {
    if (state.flight) {
        state.flight.abandon.abort();
        release(state.flight);
    }
    Object.assign(state, { flight: null, playhead: 0 });
    showProblem(null);
}

/**
 * Fetches the δ-Space again and again while the plan runs, and once after. A miss only leaves the last picture.
 * @param {Flight} flight
 */
async function watchSpace(flight) {
    const { signal } = flight.abandon;
    for (let last = false; !last && !signal.aborted;) {
        await new Promise((resolve) => setTimeout(resolve, flight.running ? SPACE_PAUSE_MS : 0));
        last = !flight.running;
        /** @type {Runs | null} */
        const space = await callJson(`plans/${flight.id}/space`, { signal }).catch(() => null);
        if (space?.size[0]) {
            flight.space = paintSpace(space);
            changed();
        }
    }
}

/** @param {Flight} flight */
async function follow(flight) {
    flight.id = /** @type {Plan} */ (await callJson("plans", { method: "POST", body: requestText() })).id;
    if (flight.abandon.signal.aborted) {
        release(flight);
        return;
    }
    changed();
    watchSpace(flight);
    for await (const { name, data } of events(flight.id, flight.abandon.signal)) {
        flight.elapsedMs = Math.max(flight.elapsedMs, data.elapsed_ms ?? 0);
        if (name === "trajectory") {
            flight.improvements.push({ ...data, samples: sampleTrajectory(data.trajectory) });
        } else if (name === "done") {
            flight.outcome = data;
        }
        changed();
    }
}

/** @param {Problem | null} problem */
const endAtFault = (problem) => ENDS.find((end) => problem?.code?.startsWith(`${end}_`));

/**
 * Adds the button that mends a problem, where there is one.
 * @param {Problem} problem
 * @returns {ShownProblem}
 */
function withMend(problem) {
    const end = endAtFault(problem);
    const nearest = problem.nearest_free;
    const walledIn = problem.code === "unreachable" || problem.code === "no_trajectory";
    const unknown = find("unknown", HTMLSelectElement);
    /** @type {(label: string, change: () => void) => ShownProblem} */
    const offer = (label, change) => ({ ...problem, mend: { label, apply: () => (change(), planFlight()) } });
    if (end && nearest) {
        return offer(`Move the ${end} to the nearest free point`, () => setPoint(end, nearest));
    }
    if (walledIn && unknown.value === "" && state.grid?.map.cells.unknown) {
        return offer("Fly through unmapped space", () => (unknown.value = "free"));
    }
    return problem;
}

/** Plans anew, if both points are set. */
export async function planFlight() {
    dropFlight();
    if (!state.points.start || !state.points.goal) {
        return;
    }
    /** @type {Flight} */
    const flight = {
        id: null, improvements: [], elapsedMs: 0, space: null, outcome: null, running: true,
        abandon: new AbortController(),
    };
    state.flight = flight;
    let problem = await follow(flight).then(() => null, problemOf);
    flight.running = false;
    if (flight.outcome?.status === "failed") {
        const { reason } = flight.outcome;
        problem = { code: reason, detail: FAILURES[reason] ?? `No trajectory was found (${reason}).` };
    }
    if (state.flight === flight) {
        showProblem(problem && withMend(problem));
        // The next click then moves the point that is at fault.
        input("place-start").checked ||= endAtFault(problem) === "start";
    }
}
