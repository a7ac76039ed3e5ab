/** The relief as it looks from afar: the file's own levels at first, and new ones after a cut has changed. */

import {
  BufferAttribute,
  BufferGeometry,
  type Camera,
  ClampToEdgeWrapping,
  DataTexture,
  GLSL3,
  HalfFloatType,
  type IUniform,
  LinearFilter,
  LinearMipmapLinearFilter,
  Mesh,
  OrthographicCamera,
  RawShaderMaterial,
  RepeatWrapping,
  RGBAFormat,
  type Texture,
  type WebGLRenderer,
  WebGLRenderTarget,
} from "three";
import { decoderSource } from "./decoder.js";
import type { FeatureMap, Level } from "./feature-map.js";
import prefilter from "./shaders/prefilter.glsl?raw";

export class Levels {
  readonly uniforms: { graver_means: IUniform<Texture>; graver_squares: IUniform<Texture> };
  private readonly stored: DataTexture[];
  private readonly target: WebGLRenderTarget;
  private readonly pass: Mesh<BufferGeometry, RawShaderMaterial>;
  /** The contexts that have the levels of the present cuts, once those have changed. */
  private served: WeakSet<object> | undefined;

  /** `shared` are the decoder's other uniforms. */
  constructor(map: FeatureMap, definitions: string[], shared: Record<string, IUniform>) {
    const [wrapS, wrapT] = map.table.page(0).wrap.map((wraps) => (wraps ? RepeatWrapping : ClampToEdgeWrapping));
    const sampling = { wrapS, wrapT, magFilter: LinearFilter, minFilter: LinearMipmapLinearFilter } as const;
    const { width, height } = map.means[0];
    const texture = (mipmaps: Level[]) =>
      Object.assign(new DataTexture(mipmaps[0].data, width, height, RGBAFormat, HalfFloatType), sampling, {
        mipmaps,
        needsUpdate: true,
      });
    this.stored = [texture(map.means), texture(map.squares)];
    this.uniforms = { graver_means: { value: this.stored[0] }, graver_squares: { value: this.stored[1] } };

    this.target = new WebGLRenderTarget(width, height, {
      ...sampling,
      count: 2,
      type: HalfFloatType,
      depthBuffer: false,
      generateMipmaps: true,
    });
    const corners = new BufferAttribute(new Float32Array([-1, -1, 0, 3, -1, 0, -1, 3, 0]), 3);
    const material = new RawShaderMaterial({
      glslVersion: GLSL3,
      uniforms: shared,
      vertexShader: "in vec4 position;\nvoid main() { gl_Position = position; }",
      fragmentShader: decoderSource(definitions) + prefilter,
    });
    this.pass = new Mesh(new BufferGeometry().setAttribute("position", corners), material);
    this.pass.frustumCulled = false;
  }

  /** Whether a cut has changed since the file was read. */
  get haveChanged(): boolean {
    return this.served !== undefined;
  }

  invalidate(): void {
    this.served = new WeakSet();
  }

  /** It may be called in the middle of a frame. */
  refresh(renderer: WebGLRenderer, camera: Camera): void {
    // A renderer gets new properties when its context is restored.
    if (!this.served || this.served.has(renderer.properties)) return;
    this.served.add(renderer.properties);
    if (!["EXT_color_buffer_float", "EXT_color_buffer_half_float"].some((name) => renderer.extensions.has(name)))
      return;
    const place = [renderer.getRenderTarget(), renderer.getActiveCubeFace(), renderer.getActiveMipmapLevel()] as const;
    const { enabled } = renderer.xr;
    renderer.xr.enabled = false;
    renderer.setRenderTarget(this.target);
    renderer.render(this.pass, new OrthographicCamera());
    renderer.setRenderTarget(...place);
    renderer.xr.enabled = enabled;
    if (camera.viewport) renderer.state.viewport(camera.viewport);
    [this.uniforms.graver_means.value, this.uniforms.graver_squares.value] = this.target.textures;
  }

  dispose(): void {
    for (const resource of [...this.stored, this.target, this.pass.geometry, this.pass.material]) resource.dispose();
    if (this.served) this.invalidate();
  }
}
