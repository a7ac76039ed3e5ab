/** What the tests run in the browser. Pictures are rows of RGBA floats, from the top. */

import { type CutChange, engrave, graverRelief, type Mapping, Relief, reliefErrorOf, reliefOf } from "graver-three";
import * as THREE from "three";
import { RoomEnvironment } from "three/addons/environments/RoomEnvironment.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

/** The page of 100 x 80 px on a rectangle, from straight above unless it is tilted. */
export interface Sheet {
  /** A feature map, or the name that a preset's maps start with. */
  map?: string;
  preset?: string;
  region?: [number, number, number, number];
  /** The picture's width. */
  size: number;
  isMirrored?: boolean;
  hasTangents?: boolean;
  mapping?: Mapping;
  /** Made after a first frame. */
  change?: CutChange;
  /** In radians, toward the page's lower edge. It turns on parallax. */
  tilt?: number;
  /** With a light from this direction the picture has colours, and otherwise normals. */
  light?: [number, number, number];
  /** Whether something shades the page's left half from that light. */
  isShaded?: boolean;
}

export interface ModelView {
  url: string;
  isLive: boolean;
  from: [number, number, number];
  size: number;
  showsColour?: boolean;
  /** Turns the node called "tip" about its x axis, in radians, and applies each morph target. */
  bend?: number;
  change?: CutChange;
}

const renderer = new THREE.WebGLRenderer();
renderer.shadowMap.enabled = true;

function showInstead(material: THREE.Material, value: string): void {
  const { onBeforeCompile, customProgramCacheKey } = material;
  material.onBeforeCompile = (shader, renderer) => {
    onBeforeCompile.call(material, shader, renderer);
    shader.fragmentShader = shader.fragmentShader.replace(
      "#include <dithering_fragment>",
      `gl_FragColor = vec4(${value}, 1.0);`,
    );
  };
  material.customProgramCacheKey = () => customProgramCacheKey.call(material) + value;
}

function picture(scene: THREE.Scene, camera: THREE.Camera, width: number, height: number): number[] {
  const target = new THREE.WebGLRenderTarget(width, height, { type: THREE.FloatType });
  renderer.setRenderTarget(target);
  renderer.setClearAlpha(0);
  renderer.render(scene, camera);
  const pixels = new Float32Array(4 * width * height);
  renderer.readRenderTargetPixels(target, 0, 0, width, height, pixels);
  target.dispose();
  return Array.from({ length: height }, (_, row) => [
    ...pixels.subarray(4 * width * (height - 1 - row), 4 * width * (height - row)),
  ]).flat();
}

async function presetMaterial(name: string): Promise<THREE.MeshStandardMaterial> {
  const load = (suffix: string) => new THREE.TextureLoader().loadAsync(`${name}_${suffix}.png`);
  const [map, normalMap, orm] = await Promise.all(["baseColor", "normal", "occlusionRoughnessMetallic"].map(load));
  map.colorSpace = THREE.SRGBColorSpace;
  return new THREE.MeshPhysicalMaterial({
    specularIntensity: 0,
    map,
    normalMap,
    aoMap: orm,
    roughnessMap: orm,
    metalnessMap: orm,
    metalness: 1,
  });
}

async function sheet(view: Sheet): Promise<number[]> {
  const { region = [0, 0, 100, 80], size, tilt = 0, light } = view;
  const geometry = new THREE.PlaneGeometry(100, 80).translate(50, -40, 0);
  const { uv } = geometry.attributes;
  for (let at = 0; view.isMirrored && at < uv.count; at++) uv.setX(at, 1 - uv.getX(at));
  if (view.hasTangents) geometry.computeTangents();
  const material = view.preset
    ? await presetMaterial(view.preset)
    : new THREE.MeshPhysicalMaterial({ specularIntensity: 0 });
  if (!light) showInstead(material, "normal * mat3(viewMatrix)");
  const relief = view.map ? await Relief.load(view.map) : undefined;
  if (relief) {
    relief.parallax = tilt !== 0;
    engrave(material, relief, view.mapping);
  }
  const mesh = new THREE.Mesh(geometry, material);
  const scene = new THREE.Scene().add(mesh);
  if (light) {
    const lamp = new THREE.DirectionalLight("white", Math.PI);
    lamp.position.set(...light).setLength(200);
    Object.assign(lamp.shadow.camera, { left: -150, right: 150, top: 150, bottom: -150 });
    const blind = new THREE.Mesh(
      new THREE.BoxGeometry(100, 400, 1),
      new THREE.MeshBasicMaterial({ colorWrite: false, depthWrite: false }),
    );
    blind.position.z = 10;
    lamp.castShadow = mesh.receiveShadow = true;
    blind.castShadow = view.isShaded ?? false;
    scene.add(lamp, blind);
  }
  const [width, height] = [region[2] - region[0], region[3] - region[1]];
  const slanted = height * Math.cos(tilt);
  const camera = new THREE.OrthographicCamera(-width / 2, width / 2, slanted / 2, -slanted / 2, 1, 400);
  const middle = (region[0] + region[2]) / 2;
  camera.position.set(view.isMirrored ? 100 - middle : middle, -(region[1] + region[3]) / 2, 0);
  camera.rotateX(tilt).translateZ(100);
  const draw = () => picture(scene, camera, size, Math.round((size * height) / width));
  if (view.change) {
    draw();
    relief?.set(view.change);
  }
  return draw();
}

async function model(view: ModelView): Promise<{ pixels: number[]; isLive: boolean; error?: string }> {
  const loader = new GLTFLoader();
  const gltf = await (view.isLive ? loader.register(graverRelief) : loader).loadAsync(view.url);
  const { center, radius } = new THREE.Box3().setFromObject(gltf.scene, true).getBoundingSphere(new THREE.Sphere());
  const materials = new Set<THREE.Material>();
  gltf.scene.traverse((object) => {
    if (object.name === "tip") object.rotateX(view.bend ?? 0);
    if (!(object instanceof THREE.Mesh)) return;
    materials.add(object.material);
    object.morphTargetInfluences?.fill(view.bend ? 1 : 0);
  });
  for (const material of materials) showInstead(material, view.showsColour ? "diffuseColor.rgb" : "normal");
  if (view.change) reliefOf(gltf)?.set(view.change);
  const camera = new THREE.PerspectiveCamera(20, 1, radius, 8 * radius);
  camera.position
    .set(...view.from)
    .setLength(4 * radius)
    .add(center);
  camera.lookAt(center);
  const pixels = picture(new THREE.Scene().add(gltf.scene), camera, view.size, view.size);
  return { pixels, isLive: reliefOf(gltf) !== undefined, error: reliefErrorOf(gltf)?.message };
}

/** The shortest of several frames in ms, of a lit sheet that fills the picture: with a normal map, engraved, and with parallax. */
async function frames(map: string, normals: string, zoom: number): Promise<number[]> {
  const scene = new THREE.Scene();
  scene.environment = new THREE.PMREMGenerator(renderer).fromScene(new RoomEnvironment()).texture;
  const mesh = new THREE.Mesh(new THREE.PlaneGeometry(1, 1));
  mesh.geometry.computeTangents();
  scene.add(mesh, new THREE.DirectionalLight());
  const camera = new THREE.PerspectiveCamera(30, 1, 1e-3, 10);
  camera.rotateX(0.3).translateZ(1.6 / zoom);
  const materials = [new THREE.MeshStandardMaterial({ normalMap: await new THREE.TextureLoader().loadAsync(normals) })];
  for (const parallax of [false, true]) {
    const material = new THREE.MeshStandardMaterial();
    engrave(material, Object.assign(await Relief.load(map), { parallax }));
    materials.push(material);
  }
  renderer.setRenderTarget(null);
  renderer.setSize(512, 512);
  const [context, times] = [renderer.getContext(), materials.map(() => Infinity)];
  for (let round = 0; round < 8; round++) {
    for (const [index, material] of materials.entries()) {
      const start = performance.now();
      mesh.material = material;
      renderer.render(scene, camera);
      context.readPixels(0, 0, 1, 1, context.RGBA, context.UNSIGNED_BYTE, new Uint8Array(4));
      times[index] = Math.min(times[index], performance.now() - start);
    }
  }
  return times;
}

const page = { sheet, model, frames };
declare global {
  var graver: typeof page;
}
globalThis.graver = page;
