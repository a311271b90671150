// Wires the console's parts together.
import { button, element, fill, find } from "./dom.js";
import { startDownloads } from "./download.js";
import { cancelFlight, dropFlight, planFlight } from "./flight.js";
import { startMaps } from "./maps.js";
import { startPlots } from "./plots.js";
import { startRequest } from "./request.js";
import { placePoint, startRoute } from "./route.js";
import { changed } from "./state.js";
import { startStatus } from "./status.js";
import { startTopView } from "./top-view.js";
import { startUploads } from "./upload.js";

const form = find("request", HTMLFormElement);
form.addEventListener("submit", (event) => {
    event.preventDefault();
    planFlight();
});
form.addEventListener("change", ({ target }) => {
    if (!(target instanceof HTMLInputElement && target.type === "radio")) {
        (form.checkValidity() ? planFlight : dropFlight)();
    }
});
button("cancel").onclick = cancelFlight;
for (const closer of document.querySelectorAll("[data-close]")) {
    closer.addEventListener("click", () => closer.closest("dialog")?.close());
}
new ResizeObserver(changed).observe(element("top-view"));

startTopView((place, end, settled) => {
    placePoint(place, end);
    (settled ? planFlight : dropFlight)();
});
startRoute(planFlight);
startRequest();
startStatus();
startPlots();
startDownloads();
startUploads();
startMaps();

// It loads last, so that everything else works at once, and also in a browser without WebGL.
import("./solid-view.js").catch(() => fill("solid-caption", "The 3D view needs WebGL, which this browser lacks"));
