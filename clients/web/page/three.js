// The build puts three.js at these paths; three.d.ts stands in for them when types are checked.
export * from "./three/build/three.module.js";
export { OrbitControls } from "./three/examples/jsm/controls/OrbitControls.js";
