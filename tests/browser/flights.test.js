import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { after, test } from "node:test";
import { promisify } from "node:util";
import { assertNear, startServer } from "../clients/support.js";
import { Console, launchBrowser, QUICK } from "./console.js";

const [server, browser] = await Promise.all([startServer(), launchBrowser()]);
after(() => browser.close().then(server.stop));

async function open(context, map, { url = server.url, fields = QUICK, using = browser } = {}) {
    const user = await Console.open(context, using, `${url}/#map=${map}`);
    await user.sees("#status", "Click the start");
    await user.setFields(fields);
    return user;
}

const newestPlan = async (from = server) => (await from.call("GET", "plans?limit=1")).plans[0];

test("two clicks give a flight in both views and all plots, and every export saves", async (context) => {
    const user = await open(context, "sample");
    assert.match(user.headers["content-security-policy"], /default-src 'self'/);
    assert.equal((await user.countColours("#solid-view")).flight, 0);
    await user.fly([4, 4], [76, 56]);
    const status = await user.sees("#status", "Done in");
    const plan = await newestPlan();
    assertNear([...(await user.point("start")), ...(await user.point("goal"))], [4, 4, 2, 76, 56, 2], 0.2);
    assert.ok(status.includes(plan.cost.toFixed(2)), status);
    await user.page.waitForLoadState("networkidle");
    for (const canvas of ["#cost-plot", "#speed-plot", "#height-plot", "#top-view", "#solid-view"]) {
        const { flight, space } = await user.countColours(canvas);
        assert.ok(flight > 100 && (space > 500 || canvas.endsWith("plot")), `${canvas}: ${flight}, ${space}`);
    }
    const formats = await user.page.locator("#format option").evaluateAll((all) => all.map(({ value }) => value));
    for (const format of formats) {
        const path = format === "png" ? "preview.png" : `trajectory?format=${format}`;
        const expected = await (await fetch(`${server.url}/v1/plans/${plan.id}/${path}`)).arrayBuffer();
        assert.ok((await user.download(format)).bytes.equals(Buffer.from(expected)), format);
    }
    await user.page.selectOption("#format", "qgc");
    await user.page.check("#land");
    const mission = await user.download("qgc");
    assert.deepEqual([mission.name, JSON.parse(mission.bytes).mission.items.at(-1).command], [`${plan.id}.plan`, 21]);
    await user.sees("#export-note", "from obstacles");
    await user.page.click("#play");
    await user.sees("#moment", /^[1-9]/);
});

test("cancel stops the plan and keeps its flight, and a moved marker cancels the plan it replaces", async (context) => {
    const { time_budget_ms, planner } = server.endless;
    const user = await open(context, "hall", { fields: { time_budget_ms, planner } });
    await user.fly([2, 2], [28, 18]);
    await user.sees("#status", "Improving");
    const first = await newestPlan();
    const [from, to] = [await user.locate([2, 2]), await user.locate([4, 3])];
    await user.page.mouse.move(...from);
    await user.page.mouse.down();
    await user.page.mouse.move(...to, { steps: 3 });
    await user.page.mouse.up();
    assert.match(await server.call("GET", `plans/${first.id}/events`), /"reason":"cancelled"/);
    assertNear(await user.point("start"), [4, 3, 2], 0.1);
    await user.sees("#status", "Improving");
    await user.page.click("#cancel");
    await user.sees("#status", "Cancelled after");
    assert.match(String((await user.download("csv")).bytes), /^t,x,y,z/);
});

test("a blocked goal is explained, and one click mends it", async (context) => {
    const user = await open(context, "hall");
    await user.fly([2, 2], [9.4, 5]);
    await user.sees("#problem", /goal/i);
    assert.ok(await user.page.isDisabled("#download"));
    await user.page.click("#mend");
    await user.sees("#status", "Done in");
    assert.ok((await user.point("goal"))[0] < 9);
});

test("a click off the map does nothing, and after a blocked start the next click moves the start", async (context) => {
    const user = await open(context, "hall");
    await user.click([15, 22]);
    await user.fly([9.4, 5], [5, 5]);
    await user.sees("#mend", "Move the start");
    await user.click([2, 2]);
    await user.sees("#status", "Done in");
    assertNear([...(await user.point("start")), ...(await user.point("goal"))], [2, 2, 2, 5, 5, 2], 0.1);
});

test("a bad value marks its field, and what the user typed stays text", async (context) => {
    const user = await open(context, "hall");
    await user.fly([2, 2], [5, 5]);
    await user.type("[data-field='vehicle.max_speed']", -1);
    await user.sees("#problem", "max_speed");
    assert.equal(await user.page.getAttribute("[aria-invalid=true]", "data-field"), "vehicle.max_speed");
    await user.setFields({ "<b>bold</b>": 1 });
    await user.sees("#problem", "<b>bold</b>");
    await user.type("#extra", "{");
    await user.sees("#problem", "not JSON");
    await user.page.selectOption("#format", "qgc");
    assert.ok(await user.page.isDisabled("#download"));
});

test("a click on a roof hovers over it, and a typed height stays", async (context) => {
    const user = await open(context, "sample");
    await user.fly([4, 4], [16, 11]);
    assertNear((await user.point("goal"))[2], 15 + 2, 0.01);
    await user.type("#goal-z", 15);
    await user.click([4, 18]);
    assertNear(await user.point("goal"), [4, 18, 15], 0.2);
});

test("latitude and longitude agree with the server's, kilometres from the anchor", async (context) => {
    await server.call("PUT", "maps/far?anchor=59.3,179.99,0",
        { resolution: 1, bounds: { min: [3000, -2050], max: [3050, -2000] }, obstacles: [] });
    const user = await open(context, "far");
    await user.fly([3010, -2010], [3030, -2030]);
    await user.sees("#status", "Done in");
    const [{ lat, lon, x, y }] = await server.samples((await newestPlan()).id, 100);
    assertNear((await user.page.inputValue("#start-fix")).split(",").map(Number), [lat, lon], 5e-7);
    await user.type("#goal-fix", `${lat} ${lon}`);
    assertNear(await user.point("goal"), [x, y], 0.05);
});

test("the limits shown for each vehicle are the server's", async (context) => {
    const user = await open(context, "hall");
    const request = { ...server.flight, planner: { max_expansions: 1, refine: false } };
    const cost = async (vehicle) => (await server.call("POST", "plans?wait=true", { ...request, vehicle })).cost;
    for (const preset of ["", "px4", "ardupilot", "crazyflie"]) {
        await user.page.selectOption("#preset", preset);
        await user.frame();
        const [radius, max_speed, max_acceleration] = await user.page.locator("#limits input")
            .evaluateAll((fields) => fields.map(({ placeholder }) => Number(placeholder)));
        const named = preset ? { preset } : {};
        assert.equal(await cost({ ...named, radius, max_speed, max_acceleration }), await cost(named), preset);
    }
});

test("a stream that keeps breaking is resumed to its end", async (context) => {
    const user = await open(context, "hall", { url: server.flakyUrl });
    await user.fly([2, 2], [28, 18]);
    assert.ok((await user.sees("#status", "Done in")).includes((await newestPlan()).cost.toFixed(2)));
});

test("without WebGL everything but the 3D view works", async (context) => {
    const plain = await launchBrowser("--disable-3d-apis");
    const user = await open(context, "hall", { using: plain });
    context.after(() => plain.close());
    await user.sees("#solid-caption", "needs WebGL");
    await user.fly([2, 2], [5, 5]);
    await user.sees("#status", "Done in");
});

test("a token is asked for, serves every call, and stays out of the copied command, which runs", async (context) => {
    const guarded = await startServer("open-sesame");
    const permissions = ["clipboard-read", "clipboard-write"];
    const user = await Console.open(context, browser, guarded.url, { permissions });
    context.after(guarded.stop);
    for (const [note, token] of [["--token-file", "wrong"], ["did not accept", " open-sesame "]]) {
        await user.sees("#token-note", note);
        await user.page.fill("#token", token);
        await user.page.press("#token", "Enter");
    }
    await user.sees("#status", "Click the start");
    await user.page.reload();
    await user.drop(...guarded.rosMap);
    await user.upload("Room-2");
    await user.setFields(QUICK);
    await user.fly([1, 1], [3, 1]);
    await user.sees("#status", "Done in");
    assert.match(String((await user.download("csv")).bytes), /^t,x,y/);

    const shown = await newestPlan(guarded);
    const runCopy = async () => {
        await user.page.click("#copy-curl");
        await user.sees("#curl-title", "Copied");
        const command = await user.page.evaluate(() => navigator.clipboard.readText());
        await user.page.keyboard.press("Escape");
        assert.ok(!command.includes("sesame"));
        const env = { ...process.env, DELTAPLAN_TOKEN: "open-sesame" };
        return (await promisify(execFile)("sh", ["-c", command], { env })).stdout;
    };
    assert.equal(JSON.parse((await runCopy()).split("data: ").at(-1)).cost, shown.cost);
    await user.setFields({ "it's $HOME": 1 });
    assert.match(await runCopy(), /it's \$HOME/);
});
