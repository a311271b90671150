// The Python example's packets, decoded by node-mavlink and compared with the server's own samples.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { Readable } from "node:stream";
import { after, test } from "node:test";
import { promisify } from "node:util";
import { common, MavLinkPacketParser, MavLinkPacketSplitter } from "node-mavlink";
import { assertNear, fromRoot, startServer } from "./support.js";

const server = await startServer();
after(server.stop);

const runExample = (...words) => promisify(execFile)("python3",
    [fromRoot("clients/python/examples/mavlink_targets.py"), ...words.map(String)],
    { env: { ...process.env, DELTAPLAN_URL: server.url, PYTHONPATH: fromRoot("clients/python") } });

async function decode(bytes) {
    const splitter = new MavLinkPacketSplitter();
    const packets = await Readable.from([bytes]).pipe(splitter).pipe(new MavLinkPacketParser()).toArray();
    assert.equal(splitter.invalidPackages + splitter.unknownPackagesCount, 0);
    return packets.map(({ header, protocol, payload }, index) => {
        assert.deepEqual([header.msgid, header.seq], [common.SetPositionTargetLocalNed.MSG_ID, index % 256]);
        return protocol.data(payload, common.SetPositionTargetLocalNed);
    });
}

test("targets are the trajectory in north, east, down from the autopilot's origin", async () => {
    const plan = await server.call("POST", "plans?wait=true", server.flight);
    const file = `${server.folder}/targets`;
    await runExample(plan.id, "--origin", 2, 3, 0.5, "--output", file, "--rate", 20, "--hold-s", 2, "--system", 7);
    const targets = await decode(readFileSync(file));
    const samples = await server.samples(plan.id, 0.05);
    const expected = [...Array(40).fill(samples[0]), ...samples, ...Array(40).fill(samples.at(-1))];
    assert.equal(targets.length, expected.length);
    targets.forEach((target, index) => {
        const { x, y, z, vx, vy, vz, ax, ay, az, yaw } = expected[index];
        assertNear([target.x, target.y, target.z], [y - 3, x - 2, 0.5 - z], 1e-3);
        assertNear([target.vx, target.vy, target.vz], [vy, vx, -vz], 1e-3);
        assertNear([target.afx, target.afy, target.afz], [ay, ax, -az], 1e-3);
        assertNear([Math.sin(target.yaw), Math.cos(target.yaw)], [Math.cos(yaw), Math.sin(yaw)], 1e-3);
        assert.deepEqual([target.timeBootMs, target.targetSystem, target.coordinateFrame, target.typeMask],
            [50 * index, 7, common.MavFrame.LOCAL_NED, common.PositionTargetTypemask.YAW_RATE_IGNORE]);
    });
});

test("a flight on a 2D map needs a height, and goes out over UDP at that height", async (context) => {
    await server.call("PUT", "maps/flat", { resolution: 0.25, bounds: { min: [0, 0], max: [4, 4] }, obstacles: [] });
    const plan = await server.call("POST", "plans?wait=true",
        { map: "flat", start: { position: [1, 1] }, goal: { position: [1, 1.2] } });
    const socket = createSocket("udp4").bind(0, "127.0.0.1");
    context.after(() => socket.close());
    await once(socket, "listening");
    const link = ["--udp", `127.0.0.1:${socket.address().port}`, "--hold-s", 0];
    await assert.rejects(runExample(plan.id, "--origin", 0, 0, 0, ...link), /sets the height/);

    const sent = runExample(plan.id, "--origin", 0, 0, -1.5, ...link);
    const [[datagram]] = await Promise.all([once(socket, "message"), sent]);
    const [target] = await decode(datagram);
    assertNear([target.x, target.y, target.z], [1, 1, -1.5], 1e-6);
});
