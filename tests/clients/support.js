// A real server for the JavaScript tests, by way of support.py.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** It holds the maps `sample` and `hall`. */
export async function startServer(token) {
    const child = spawn("python3", [fromRoot("tests/clients/support.py"), ...(token ? [token] : [])],
        { stdio: ["pipe", "pipe", "inherit"] });
    const exited = once(child, "exit");
    const { value } = await createInterface({ input: child.stdout })[Symbol.asyncIterator]().next();
    assert.ok(value, "the server did not start");
    const server = JSON.parse(value);
    server.call = async (method, path, body) => {
        const headers = token ? { Authorization: `Bearer ${token}` } : {};
        const response = await fetch(`${server.url}/v1/${path}`, { method, headers, body: JSON.stringify(body) });
        const text = await response.text();
        assert.ok(response.ok, text);
        return response.headers.get("Content-Type")?.includes("json") ? JSON.parse(text) : text;
    };
    server.samples = async (planId, dt) => {
        const [header, ...rows] = (await server.call("GET", `plans/${planId}/trajectory?format=csv&dt=${dt}`))
            .trim().split(/\r?\n/).map((line) => line.split(","));
        return rows.map((row) => Object.fromEntries(header.map((name, column) => [name, Number(row[column])])));
    };
    server.stop = async () => {
        child.stdin.end();
        assert.deepEqual(await exited, [0, null]);
    };
    return server;
}

export function assertNear(actual, expected, tolerance) {
    const [left, right] = [[actual].flat(), [expected].flat()];
    assert.ok(left.length === right.length && left.every((value, at) => Math.abs(value - right[at]) <= tolerance),
        `${left} is not within ${tolerance} of ${right}`);
}
