// What the server sends, as far as the console reads it.

interface Fix {
    lat: number;
    lon: number;
    alt: number;
}

interface MapDescription {
    id: string;
    version: number;
    format: string;
    resolution: number;
    size: number[];
    origin: number[];
    yaw: number;
    cells: { unknown: number };
    georeference: Fix | null;
    warnings: string[];
}

/** A grid as value, count, value, count…, along x, then y, then z. */
interface Runs {
    size: number[];
    resolution: number;
    runs: (number | null)[];
}

interface Trajectory {
    duration: number;
    segments: { duration: number; x: number[]; y: number[]; z?: number[] }[];
}

interface Improvement {
    cost: number;
    elapsed_ms: number;
    source: string;
    trajectory: Trajectory;
}

interface Plan {
    id: string;
    status: string;
    reason: string;
    elapsed_ms: number;
    warnings: { detail: string }[];
}

interface Problem {
    detail: string;
    code?: string;
    field?: string;
    nearest_free?: number[];
}
