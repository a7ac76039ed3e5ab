/** Shows a dropped model, or the one that `?model=URL` names, live beside its baked maps. */

import { type Cut, graverRelief, PROFILES, type Relief, reliefErrorOf, reliefOf } from "graver-three";
import { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";
import { DRACOLoader } from "three/addons/loaders/DRACOLoader.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { KTX2Loader } from "three/addons/loaders/KTX2Loader.js";
import { Stage } from "./stage.js";

function element<T extends HTMLElement>(selector: string): T {
  const found = document.querySelector<T>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

const [file, width, depth, parallax, split] = ["file", "width", "depth", "parallax", "split"].map((id) =>
  element<HTMLInputElement>(`#${id}`),
);
const [layer, profile] = ["layer", "profile"].map((id) => element<HTMLSelectElement>(`#${id}`));
const [status, controls, divider] = ["status", "controls", "divider"].map((id) => element(`#${id}`));
const stage = new Stage(element("canvas"));
const [draco, ktx2] = [new DRACOLoader(), new KTX2Loader().detectSupport(stage.renderer)];
const loader = () => new GLTFLoader().setDRACOLoader(draco).setKTX2Loader(ktx2).setMeshoptDecoder(MeshoptDecoder);

let relief: Relief | undefined;
const chosenProfiles = new WeakMap<Cut, string>();

async function open(name: string, source: Promise<ArrayBuffer>): Promise<void> {
  status.textContent = `Opening ${name}…`;
  try {
    const bytes = await source;
    const live = await loader().register(graverRelief).parseAsync(bytes, "");
    const baked = reliefOf(live) && (await loader().parseAsync(bytes, ""));
    relief?.dispose();
    relief = reliefOf(live);
    stage.show(baked ? [live.scene, baked.scene] : [live.scene]);
    const lack = reliefErrorOf(live)?.message ?? "Export it with --live to keep it sharp";
    status.textContent = relief
      ? `${name}. Drag to orbit, and scroll to zoom.`
      : `${name} shows only its baked maps. ${lack}.`;
  } catch (error) {
    status.textContent = `Cannot open ${name}: ${error instanceof Error ? error.message : error}`;
    return;
  }
  controls.hidden = divider.hidden = !relief;
  layer.replaceChildren(...(relief?.cuts ?? []).map((cut) => new Option(cut.name)));
  element("#layer-row").hidden = layer.length < 2;
  parallax.checked = false;
  showCut();
}

function selectedCut(): Cut | undefined {
  return relief?.cuts[layer.selectedIndex];
}

function showCut(): void {
  const cut = selectedCut();
  if (!cut) return;
  const deepest = Math.max(cut.maxWidth, Math.abs(cut.depth));
  Object.assign(width, { min: 0.05 * cut.maxWidth, max: cut.maxWidth, value: cut.width, disabled: cut.hasFixedWidth });
  Object.assign(depth, { min: -deepest, max: deepest, value: cut.depth });
  profile.value = chosenProfiles.get(cut) ?? "";
}

function onInput(control: HTMLElement, change: (cut: Cut, relief: Relief) => void): void {
  control.addEventListener("input", () => {
    const cut = selectedCut();
    if (cut && relief) change(cut, relief);
    stage.redraw();
  });
}

profile.replaceChildren(new Option("as exported", ""), ...Object.keys(PROFILES).map((name) => new Option(name)));
onInput(layer, showCut);
onInput(width, (cut) => cut.set({ width: width.valueAsNumber }));
onInput(depth, (cut) => cut.set({ depth: depth.valueAsNumber }));
onInput(profile, (cut) => {
  chosenProfiles.set(cut, profile.value);
  cut.set({ profile: (profile.value || null) as keyof typeof PROFILES | null });
});
onInput(parallax, (_, relief) => {
  relief.parallax = parallax.checked;
});
const showSplit = () => {
  stage.split = split.valueAsNumber;
  divider.style.left = `${100 * stage.split}%`;
};
onInput(split, showSplit);
showSplit();

const openFirst = (files: FileList | null | undefined) => files?.[0] && open(files[0].name, files[0].arrayBuffer());
file.addEventListener("change", () => openFirst(file.files));
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  openFirst(event.dataTransfer?.files);
});

const url = new URLSearchParams(location.search).get("model");
const bytesOf = (response: Response) =>
  response.ok ? response.arrayBuffer() : Promise.reject(new Error(`the server answers ${response.status}`));
if (url) open(url, fetch(url).then(bytesOf));
