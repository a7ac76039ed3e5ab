/** The glTF extension `GRAVER_relief`, as it is stored. */

export const EXTENSION = "GRAVER_relief";

export interface PageDefinition {
  /** The columns of a 2 x 3 matrix. */
  pageFromUv: number[];
  copies: boolean[];
  oneSided: boolean;
  maxStretch: number;
}

export interface LayerDefinition {
  name: string;
  reach: number;
  inlay?: { color: number[]; metallic: number; roughness: number; fade: number };
}

export interface ReliefDefinition {
  bufferView: number;
  pages: PageDefinition[];
  layers: LayerDefinition[];
  darkening: number;
  wire: boolean;
}

/** Whether a file's JSON has the shape that its type claims. */
export function isWhole({ pages, layers, darkening }: ReliefDefinition): boolean {
  const areNumbers = (numbers: unknown, count: number) =>
    Array.isArray(numbers) && numbers.length === count && numbers.every(Number.isFinite);
  const isPage = (page: PageDefinition) =>
    areNumbers(page?.pageFromUv, 6) && page.copies?.length === 2 && page.maxStretch > 0;
  const isInlay = (inlay: LayerDefinition["inlay"]) =>
    !inlay || (areNumbers(inlay.color, 3) && areNumbers([inlay.metallic, inlay.roughness, inlay.fade], 3));
  const isLayer = (layer: LayerDefinition) => Number.isFinite(layer?.reach) && isInlay(layer.inlay);
  return (
    Number.isFinite(darkening) &&
    Array.isArray(pages) &&
    pages.every(isPage) &&
    Array.isArray(layers) &&
    layers.every(isLayer)
  );
}
