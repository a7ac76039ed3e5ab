import bindings from "./shaders/bindings.glsl?raw";
import generated from "./shaders/decoder.glsl?raw";

/** The decoder for a fragment shader, with `definitions` before it. The shader must define `graver_on_page`. */
export function decoderSource(definitions: string[]): string {
  const defined = ["OWN_BINDINGS", ...definitions].map((definition) => `#define GRAVER_${definition}\n`);
  // three.js writes the line with the version itself.
  return `${defined.join("")}${generated.slice(generated.indexOf("\n"))}\n${bindings}`;
}
