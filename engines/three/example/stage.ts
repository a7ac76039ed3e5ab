/** Shows a model twice, side by side, under one camera that orbits it. */

import {
  Box3,
  Color,
  DirectionalLight,
  Mesh,
  NeutralToneMapping,
  type Object3D,
  PerspectiveCamera,
  PMREMGenerator,
  Raycaster,
  Scene,
  Sphere,
  Texture,
  Vector2,
  Vector3,
  WebGLRenderer,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { RoomEnvironment } from "three/addons/environments/RoomEnvironment.js";

export class Stage {
  readonly renderer: WebGLRenderer;
  /** The share of the picture, from its left, that shows the first model. */
  split = 0.5;
  private readonly scene = new Scene();
  private readonly camera = new PerspectiveCamera(30);
  private readonly controls: OrbitControls;
  private readonly bounds = new Sphere();
  private models: Object3D[] = [];
  private isRequested = false;

  constructor(canvas: HTMLCanvasElement) {
    this.renderer = new WebGLRenderer({ canvas, antialias: true });
    this.renderer.toneMapping = NeutralToneMapping;
    this.scene.background = new Color("#1c1e22");
    this.scene.environment = new PMREMGenerator(this.renderer).fromScene(new RoomEnvironment(), 0.04).texture;
    this.scene.environmentIntensity = 0.55;
    const lamp = new DirectionalLight("white", 1.6);
    lamp.position.set(-1, 1, 0.7);
    this.scene.add(this.camera.add(lamp, lamp.target));

    // It must come before the listeners of the controls.
    canvas.addEventListener("wheel", (event) => this.aimAt(event), { passive: true });
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.zoomToCursor = true;
    this.controls.addEventListener("change", () => this.redraw());
    addEventListener("resize", () => this.redraw());
    this.redraw();
  }

  show(models: Object3D[]): void {
    for (const old of this.models) old.removeFromParent().traverse(release);
    this.models = models;
    this.scene.add(...models);
    const { center, radius } = new Box3().setFromObject(models[0]).getBoundingSphere(this.bounds);
    const distance = (3.4 * radius) / Math.min(innerWidth / innerHeight, 1);
    this.camera.position.set(0.15, 0.2, 1).setLength(distance).add(center);
    this.controls.target.copy(center);
    this.controls.minDistance = 1e-3 * radius;
    this.controls.update();
    this.redraw();
  }

  redraw(): void {
    if (!this.isRequested) requestAnimationFrame(() => this.draw());
    this.isRequested = true;
  }

  /** Puts the pivot as far away as the surface under the pointer, so that zooming never passes through it. */
  private aimAt({ clientX, clientY }: WheelEvent): void {
    const caster = new Raycaster();
    caster.setFromCamera(new Vector2((2 * clientX) / innerWidth - 1, 1 - (2 * clientY) / innerHeight), this.camera);
    const [hit] = caster.intersectObjects(this.models.slice(-1));
    if (!hit) return;
    const ahead = this.camera.getWorldDirection(new Vector3());
    this.controls.target.copy(this.camera.position).addScaledVector(ahead, hit.distance);
  }

  private draw(): void {
    this.isRequested = false;
    const { renderer, camera, models } = this;
    renderer.setDrawingBufferSize(innerWidth, innerHeight, Math.min(devicePixelRatio, 2));
    camera.aspect = innerWidth / innerHeight;
    camera.near = 0.05 * this.controls.getDistance();
    camera.far = camera.position.distanceTo(this.bounds.center) + 2 * Math.abs(this.bounds.radius);
    camera.updateProjectionMatrix();
    const edges = [0, models.length > 1 ? Math.round(this.split * innerWidth) : innerWidth, innerWidth];
    renderer.setScissorTest(true);
    for (const side of [0, 1].filter((side) => edges[side] < edges[side + 1])) {
      for (const [index, model] of models.entries()) model.visible = index === side;
      renderer.setScissor(edges[side], 0, edges[side + 1] - edges[side], innerHeight);
      renderer.render(this.scene, camera);
    }
  }
}

function release(object: Object3D): void {
  if (!(object instanceof Mesh)) return;
  const textures = Object.values(object.material).filter((value) => value instanceof Texture);
  for (const resource of [object.geometry, object.material, ...textures]) resource.dispose();
}
