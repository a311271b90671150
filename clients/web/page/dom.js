// Small conveniences for the page and its canvases.

/**
 * The element with this id, which index.html must hold.
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function find(id, type) {
    const found = document.getElementById(id);
    if (!(found instanceof type)) {
        throw new TypeError(`The page has no ${type.name} #${id}.`);
    }
    return found;
}

/** @param {string} id */
export const element = (id) => find(id, HTMLElement);
/** @param {string} id */
export const input = (id) => find(id, HTMLInputElement);
/** @param {string} id */
export const button = (id) => find(id, HTMLButtonElement);

/**
 * @param {string} tag
 * @param {(string | Node)[]} children
 */
export function make(tag, ...children) {
    const made = document.createElement(tag);
    made.append(...children);
    return made;
}

/**
 * Replaces an element's children only if they read differently, so that a screen reader does not repeat them.
 * @param {string} id
 * @param {(string | Node)[]} children
 */
export function fill(id, ...children) {
    if (make("div", ...children).textContent !== element(id).textContent) {
        element(id).replaceChildren(...children);
    }
}

/** @param {string} name of a colour in style.css */
export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** @param {HTMLCanvasElement} canvas */
export const contextOf = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

/**
 * Clears a canvas, and makes it sharp and measured in CSS pixels.
 * @param {HTMLCanvasElement} canvas
 */
export function beginDrawing(canvas) {
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    const context = contextOf(canvas);
    context.scale(devicePixelRatio, devicePixelRatio);
    context.font = `11px ${getComputedStyle(canvas).fontFamily}`;
    context.lineJoin = "round";
    return context;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {number[][]} points
 * @param {string} style
 * @param {number} width
 */
export function strokeLine(context, points, style, width) {
    context.beginPath();
    points.forEach(([x, y]) => context.lineTo(x, y));
    context.strokeStyle = style;
    context.lineWidth = width;
    context.stroke();
}

/**
 * A disc with a white rim.
 * @param {CanvasRenderingContext2D} context
 * @param {number[]} centre
 * @param {number} radius
 * @param {string} style
 */
export function drawDot(context, [x, y], radius, style) {
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: style, strokeStyle: "#fff", lineWidth: Math.min(2, radius / 3) });
    context.fill();
    context.stroke();
}

/**
 * The least of 1, 2, 5, 10, 20… and their tenths that is at least `amount`.
 * @param {number} amount
 */
export function roundStep(amount) {
    const power = 10 ** Math.floor(Math.log10(amount));
    return Number((power * ([1, 2, 5].find((step) => step * power >= amount) ?? 10)).toPrecision(1));
}
