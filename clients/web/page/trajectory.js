/**
 * Speed and acceleration are horizontal, like the limits that the form sets.
 * @typedef {{time: number, position: number[], speed: number, acceleration: number}} Sample
 */

const SAMPLES_A_SECOND = 30;
const MOST_SAMPLES = 4000;

/** @param {number[]} coefficients */
const derive = (coefficients) => coefficients.slice(1).map((coefficient, power) => coefficient * (power + 1));

/**
 * Evenly spaced samples from the start to the very end. A position has three numbers, also on a 2D map.
 * @param {Trajectory} trajectory
 * @returns {Sample[]}
 */
export function sampleTrajectory({ duration, segments }) {
    const steps = Math.min(MOST_SAMPLES, Math.max(100, Math.ceil(duration * SAMPLES_A_SECOND)));
    let index = 0;
    let begins = 0;
    return Array.from({ length: steps + 1 }, (_, step) => {
        const time = (duration * step) / steps;
        while (index + 1 < segments.length && time >= begins + segments[index].duration) {
            begins += segments[index++].duration;
        }
        /** @param {number[]} coefficients */
        const evaluate = (coefficients) => coefficients.reduceRight((sum, next) => sum * (time - begins) + next, 0);
        const { x, y, z = [0] } = segments[index];
        const velocity = [x, y].map(derive);
        return {
            time,
            position: [x, y, z].map(evaluate),
            speed: Math.hypot(...velocity.map(evaluate)),
            acceleration: Math.hypot(...velocity.map(derive).map(evaluate)),
        };
    });
}

/** @param {Sample[]} samples */
export function pathLength(samples) {
    return samples.slice(1).reduce((sum, { position }, index) =>
        sum + Math.hypot(...position.map((value, axis) => value - samples[index].position[axis])), 0);
}
