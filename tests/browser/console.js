// The console in headless Chromium, driven as a user drives it. CHROMIUM names the browser, if it is not on PATH.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const PATIENCE_MS = 120000;

export function launchBrowser(...flags) {
    const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
        process.env.PATH.split(delimiter).map((folder) => join(folder, name)));
    const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
    assert.ok(executablePath, "install chromium, or set CHROMIUM");
    return chromium.launch({ executablePath, args: ["--disable-quic", "--enable-unsafe-swiftshader", ...flags] });
}

export class Console {
    /** The test fails if the page throws, breaks its security policy, or asks anything of another origin. */
    static async open(test, browser, url, options = {}) {
        const context = await browser.newContext({ viewport: { width: 1360, height: 820 }, ...options });
        context.setDefaultTimeout(PATIENCE_MS);
        const page = await context.newPage();
        const faults = [];
        page.on("pageerror", (error) => faults.push(error.stack));
        page.on("console", (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
        page.on("request", (sent) => new URL(sent.url()).origin !== new URL(url).origin && faults.push(sent.url()));
        test.after(async () => {
            await context.close();
            assert.deepEqual(faults, []);
        });
        const response = await page.goto(url);
        return Object.assign(new Console(), { page, headers: response.headers() });
    }

    /** Waits for an element to show some text, and returns all of its text. */
    sees(selector, hasText) {
        return this.page.locator(selector, { hasText }).filter({ visible: true }).innerText();
    }

    frame() {
        return this.page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
    }

    async type(selector, text) {
        await this.page.fill(selector, String(text));
        await this.page.locator(selector).blur();
        await this.frame();
    }

    /** Lays more fields over every request. */
    async setFields(fields) {
        await this.page.locator("details:has(#extra)").evaluate((details) => (details.open = true));
        await this.type("#extra", JSON.stringify(fields));
    }

    /** Where a point of the map is on the screen, going by the coordinates that the view shows under the pointer. */
    async locate([east, north]) {
        const { x, y } = await this.page.locator("#top-view").boundingBox();
        const read = async (offset) => {
            await this.page.mouse.move(x + offset, y + offset);
            return (await this.page.textContent("#pointer")).match(/(\S+), (\S+) m$/).slice(1).map(Number);
        };
        const [near, far] = [await read(60), await read(360)];
        const scale = 300 / (far[0] - near[0]);
        return [x + 60 + (east - near[0]) * scale, y + 60 - (north - near[1]) * scale];
    }

    async click(point) {
        await this.page.mouse.click(...(await this.locate(point)));
        await this.frame();
    }

    async fly(start, goal) {
        await this.sees("#status", "Click the start");
        await this.click(start);
        await this.click(goal);
    }

    point(end) {
        return this.page.locator(`#${end}-x, #${end}-y, #${end}-z:enabled`)
            .evaluateAll((fields) => fields.map((field) => field.valueAsNumber));
    }

    /** The red, green and blue that the top view shows at a point of the map. */
    async colourAt(point) {
        return this.page.locator("#top-view").evaluate((canvas, [x, y]) => {
            const { left, top } = canvas.getBoundingClientRect();
            return [...canvas.getContext("2d").getImageData(x - left, y - top, 1, 1).data.slice(0, 3)];
        }, await this.locate(point));
    }

    /** How many pixels of an element's screenshot are orange, as the flight is, and blue, as the δ-Space is. */
    async countColours(selector) {
        const hidden = this.page.locator(".legend");
        await hidden.evaluate((legend) => (legend.hidden = true));
        const png = await this.page.locator(selector).screenshot();
        await hidden.evaluate((legend) => (legend.hidden = false));
        return this.page.evaluate(async (base64) => {
            const bytes = Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0));
            const image = await createImageBitmap(new Blob([bytes]));
            const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
            context.drawImage(image, 0, 0);
            const { data } = context.getImageData(0, 0, image.width, image.height);
            const counts = { flight: 0, space: 0 };
            for (let at = 0; at < data.length; at += 4) {
                counts.flight += data[at] > 220 && data[at + 1] < 130 && data[at + 2] < 70;
                counts.space += data[at + 2] > 225 && data[at + 2] - data[at] > 20;
            }
            return counts;
        }, png.toString("base64"));
    }

    /** Each file is a path, or a name and its text. */
    async drop(...files) {
        const contents = files.map((file) => (Array.isArray(file) ? file : [basename(file), readFileSync(file)]));
        const dataTransfer = await this.page.evaluateHandle((list) => {
            const transfer = new DataTransfer();
            for (const [name, base64] of list) {
                transfer.items.add(new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], name));
            }
            return transfer;
        }, contents.map(([name, bytes]) => [name, Buffer.from(bytes).toString("base64")]));
        await this.page.dispatchEvent("main", "drop", { dataTransfer });
    }

    async upload(id) {
        await this.page.click("#upload-send");
        await this.page.waitForURL(`**/#map=${id}`);
        await this.sees("#status", "Click the start");
    }

    async download(format) {
        await this.page.selectOption("#format", format);
        const [file] = await Promise.all([this.page.waitForEvent("download"), this.page.click("#download")]);
        return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
    }
}

/** Fields that end a plan soon, by a count and not by the clock. */
export const QUICK = { time_budget_ms: 60000, planner: { max_expansions: 1000, refine: false } };
