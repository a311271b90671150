// The stream as an independent implementation of server-sent events reads it.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { EventSource } from "eventsource";
import { startServer } from "./support.js";

const server = await startServer();
after(server.stop);

/** Listens until the server's 204 makes the EventSource give up by itself. */
function listen(url, planId) {
    const source = new EventSource(`${url}/v1/plans/${planId}/events`);
    const events = [];
    for (const name of ["accepted", "trajectory", "progress", "done"]) {
        source.addEventListener(name, ({ lastEventId, data }) =>
            events.push({ name, id: lastEventId, data: JSON.parse(data) }));
    }
    return new Promise((resolve) => {
        source.onerror = ({ code }) => source.readyState === EventSource.CLOSED && resolve({ events, code });
    });
}

test("an EventSource gets ever cheaper trajectories, then done, and stops by itself", async () => {
    const plan = await server.call("POST", "plans", server.flight);
    const { events, code } = await listen(server.url, plan.id);
    const costs = events.filter(({ name }) => name === "trajectory").map(({ data }) => data.cost);
    assert.equal(code, 204);
    assert.deepEqual(events.map(({ id }) => id), events.map((_, index) => String(index + 1)));
    assert.deepEqual([events[0].name, events.at(-1).name], ["accepted", "done"]);
    assert.ok(costs.every((cost, index) => index === 0 || cost < costs[index - 1]));
    assert.equal(events.at(-1).data.cost, costs.at(-1));
});

test("an EventSource misses and repeats nothing when its link keeps breaking", async () => {
    const plan = await server.call("POST", "plans?wait=true",
        { ...server.flight, planner: { max_expansions: 1, refine: false } });
    const [broken, whole] = await Promise.all([listen(server.flakyUrl, plan.id), listen(server.url, plan.id)]);
    assert.ok(whole.events.length >= 3);
    assert.deepEqual(broken, whole);
});
