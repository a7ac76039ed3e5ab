export type { Cut, CutChange } from "./cut.js";
export { engrave, type Mapping } from "./material.js";
export { graverRelief, reliefErrorOf, reliefOf } from "./plugin.js";
export { PROFILES, type Profile } from "./profiles.js";
export { Relief } from "./relief.js";
