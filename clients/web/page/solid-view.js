// The 3D view. It works in the grid's own frame, because a world coordinate may be too large for a 32-bit float.
/** @import { Grid } from "./grid.js" */
/** @import { Flight } from "./state.js" */
/** @import { Sample } from "./trajectory.js" */
import { button, colour, contextOf, find } from "./dom.js";
import { buildMesh } from "./mesh.js";
import { relief } from "./pictures.js";
import { bestSamples, changed, ENDS, onChange, remember, sampleAtPlayhead, state } from "./state.js";
import * as THREE from "./three.js";
import { pathLength } from "./trajectory.js";

const FIELD_OF_VIEW = 35;
const TEXTURE_PX = 1024;
const POSTS = 40;

const canvas = find("solid-view", HTMLCanvasElement);
const renderer = new THREE.WebGLRenderer({ canvas, antialias: true, alpha: true });
const camera = new THREE.PerspectiveCamera(FIELD_OF_VIEW);
camera.up.set(0, 0, 1);
const controls = new THREE.OrbitControls(camera, canvas);
const layers = { terrain: new THREE.Group(), flight: new THREE.Group(), markers: new THREE.Group() };
const scene = new THREE.Scene().add(...Object.values(layers));

/** White but for the δ-Space. It is draped over everything, so that it shows on hills and roofs too. */
const tint = new THREE.CanvasTexture(
    Object.assign(document.createElement("canvas"), { width: TEXTURE_PX, height: TEXTURE_PX }));
tint.flipY = false;

/** @param {Grid} grid */
const spanOf = (grid) => Math.hypot(...grid.extent);
/** A floor plan is drawn with walls this high, and the flight half way up them. @param {Grid} grid */
const wallHeight = (grid) => spanOf(grid) / 50;

/**
 * @param {Grid} grid
 * @param {number[]} world
 */
function place(grid, world) {
    const [x, y, z] = grid.toLocal(world);
    return new THREE.Vector3(x, y, grid.is3d ? z : wallHeight(grid) / 2);
}

/**
 * Replaces a layer's objects, and frees what the old ones held on the graphics card.
 * @param {THREE.Group} layer
 * @param {THREE.Object3D[]} objects
 */
function refill(layer, objects) {
    for (const old of /** @type {THREE.Mesh[]} */ ([...layer.children])) {
        const material = /** @type {THREE.MeshBasicMaterial} */ (old.material);
        [old.geometry, material, material.map === tint ? null : material.map].forEach((held) => held?.dispose());
        layer.remove(old);
    }
    objects.forEach((object) => layer.add(object));
}

/**
 * @param {Grid} grid
 * @param {number} shown
 */
function makeObstacles(grid, shown) {
    const { positions, colours } = buildMesh(grid, shown, relief(grid, shown).palette);
    const uv = new Float32Array((positions.length / 3) * 2).map((_, at) =>
        positions[3 * (at >> 1) + (at & 1)] / grid.size[at & 1]);
    const geometry = new THREE.BufferGeometry()
        .setAttribute("position", new THREE.BufferAttribute(positions, 3))
        .setAttribute("color", new THREE.BufferAttribute(colours, 3, true))
        .setAttribute("uv", new THREE.BufferAttribute(uv, 2));
    const look = { vertexColors: THREE.VertexColors, side: THREE.DoubleSide, map: tint };
    const mesh = new THREE.Mesh(geometry, new THREE.MeshBasicMaterial(look));
    mesh.scale.set(grid.resolution, grid.resolution, grid.is3d ? grid.resolution : wallHeight(grid));
    return mesh;
}

/**
 * The map's bottom, and the δ-Space multiplied onto it.
 * @param {Grid} grid
 * @param {number} shown
 */
function makeFloor(grid, shown) {
    const [width, depth] = grid.size.map((cells) => cells * grid.resolution);
    const map = Object.assign(new THREE.CanvasTexture(relief(grid, shown).floor),
        { flipY: false, generateMipmaps: false, minFilter: THREE.LinearFilter });
    return [{ map }, { map: tint, blending: THREE.MultiplyBlending }].map((look, index) => {
        const plane = new THREE.PlaneBufferGeometry(width, depth).translate(width / 2, depth / 2, 0);
        const mesh = new THREE.Mesh(plane, new THREE.MeshBasicMaterial({ ...look, depthWrite: false }));
        return Object.assign(mesh, { renderOrder: index - 2 });
    });
}

const showTerrain = remember((/** @type {Grid | null} */ grid, /** @type {number} */ shown) =>
    refill(layers.terrain, grid ? [makeObstacles(grid, shown), ...makeFloor(grid, shown)] : []));

const showSpace = remember((/** @type {Grid} */ grid, /** @type {Flight["space"] | undefined} */ space) => {
    const context = contextOf(/** @type {HTMLCanvasElement} */ (tint.image));
    context.fillStyle = "#fff";
    context.fillRect(0, 0, TEXTURE_PX, TEXTURE_PX);
    if (space) {
        const { picture } = space;
        const scale = (TEXTURE_PX * space.resolution) / grid.resolution;
        const [width, height] = [picture.width, picture.height].map((pixels, axis) => pixels / grid.size[axis]);
        context.drawImage(picture, 0, 0, width * scale, height * scale);
    }
    tint.needsUpdate = true;
});

/**
 * Thin lines from the flight down to what is under it, by which the eye judges height.
 * @param {Grid} grid
 * @param {Sample[]} samples
 */
function makePosts(grid, samples) {
    const ends = Array.from({ length: POSTS + 1 }, (_, post) => {
        const { position } = samples[Math.round((post * (samples.length - 1)) / POSTS)];
        return [place(grid, position), place(grid, position).setZ(grid.surfaceUnder(position) - grid.origin[2])];
    });
    const material = new THREE.LineBasicMaterial({ color: colour("flight"), transparent: true, opacity: 0.5 });
    return new THREE.LineSegments(new THREE.BufferGeometry().setFromPoints(ends.flat()), material);
}

/**
 * A solid, and its ghost that shows through whatever hides it.
 * @param {THREE.BufferGeometry} geometry
 * @param {string} name of a colour
 */
const withGhost = (geometry, name) => [{}, { transparent: true, opacity: 0.25, depthTest: false }].map((look) =>
    new THREE.Mesh(geometry, new THREE.MeshBasicMaterial({ color: colour(name), ...look })));

const showFlight = remember((/** @type {Grid} */ grid, /** @type {Sample[] | undefined} */ samples,
    /** @type {number} */ thickness) => {
    if (!samples || pathLength(samples) === 0) {
        refill(layers.flight, []);
        return;
    }
    const curve = new THREE.CatmullRomCurve3(samples.map(({ position }) => place(grid, position)));
    const tube = new THREE.TubeBufferGeometry(curve, Math.min(samples.length, 800), thickness, 6);
    refill(layers.flight, [...withGhost(tube, "flight"), makePosts(grid, samples)]);
});

/**
 * @param {Grid} grid
 * @param {number} radius
 */
function showMarkers(grid, radius) {
    const markers = [...ENDS.map((end) => ({ at: state.points[end], name: end, size: radius })),
        { at: state.playhead % 1 ? sampleAtPlayhead()?.position : null, name: "ink", size: 0.8 * radius }];
    refill(layers.markers, markers.flatMap(({ at, name, size }) => {
        const { x, y, z } = place(grid, at ?? grid.origin);
        return at ? withGhost(new THREE.SphereBufferGeometry(size, 16, 12).translate(x, y, z), name) : [];
    }));
}

/** Looks at the whole map from the south-south-west. @param {Grid} grid */
function frame(grid) {
    const span = spanOf(grid);
    const halfAngle = Math.tan((FIELD_OF_VIEW * Math.PI) / 360) * Math.min(1.05, camera.aspect);
    const direction = new THREE.Vector3(-0.3, -0.95, 0.95).applyAxisAngle(camera.up, -grid.map.yaw);
    controls.target.set(grid.extent[0] / 2, grid.extent[1] / 2, grid.extent[2] / 5);
    camera.position.copy(controls.target).add(direction.setLength((0.52 * span) / halfAngle));
    Object.assign(controls, { minDistance: span / 200, maxDistance: span * 8 });
    controls.update();
}

const frameNewMap = remember(frame);
const resize = remember((/** @type {number} */ width, /** @type {number} */ height, /** @type {number} */ ratio) => {
    renderer.setDrawingBufferSize(width, height, ratio);
    camera.aspect = width / height;
});

function draw() {
    const { grid, flight } = state;
    resize(canvas.clientWidth, canvas.clientHeight, devicePixelRatio);
    showTerrain(grid, state.layers);
    scene.visible = grid !== null;
    if (grid) {
        frameNewMap(grid);
        const distance = camera.position.distanceTo(controls.target);
        // Lines keep about the same width on the screen, in steps so that zooming seldom rebuilds them.
        const thickness = 1.5 ** Math.round(Math.log(distance / canvas.clientHeight) / Math.log(1.5));
        Object.assign(camera, { near: distance / 50, far: distance + 4 * spanOf(grid) }).updateProjectionMatrix();
        showSpace(grid, flight?.space);
        showFlight(grid, bestSamples().length ? bestSamples() : undefined, 1.2 * thickness);
        showMarkers(grid, 4.5 * thickness);
    }
    renderer.render(scene, camera);
}

controls.addEventListener("change", changed);
canvas.addEventListener("webglcontextrestored", changed);
button("fit").addEventListener("click", () => state.grid && frame(state.grid));
onChange(draw);
