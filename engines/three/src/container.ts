/** The frame of a `.gvm` file: its header, its checksum and its chunks. */

const MAGIC = [0x89, 0x47, 0x56, 0x4d, 0x0d, 0x0a, 0x1a, 0x0a];
const NEWEST_VERSION = 2;
const HEADER_BYTES = 24;
const CHUNK_HEADER_BYTES = 16;

export interface Container {
  version: number;
  /** The contents of a chunk, which must be a whole number of words, and `words` long if that is given. */
  chunk(tag: string, words?: number): Uint32Array<ArrayBuffer>;
}

export function damaged(cause: string): Error {
  return new Error(`it is damaged (${cause}); encode the drawing again`);
}

export function openContainer(buffer: ArrayBuffer): Container {
  const [bytes, view] = [new Uint8Array(buffer), new DataView(buffer)];
  if (MAGIC.some((byte, at) => bytes[at] !== byte)) {
    throw new Error("it is not a feature map; make one with graver encode");
  }
  if (bytes.length < HEADER_BYTES) throw damaged("it is cut short");
  const version = view.getUint32(8, true);
  if (version < 1 || version > NEWEST_VERSION) {
    throw new Error(`it has version ${version}, and this reads up to ${NEWEST_VERSION}; update graver-three`);
  }
  const stated = Number(view.getBigUint64(16, true));
  if (stated !== bytes.length) throw damaged(`it has ${bytes.length} bytes instead of ${stated}`);
  if (crc32(bytes.subarray(16)) !== view.getUint32(12, true)) throw damaged("its checksum is wrong");

  const places = new Map<string, [start: number, length: number]>();
  for (let at = HEADER_BYTES; at < bytes.length; ) {
    const start = at + CHUNK_HEADER_BYTES;
    const length = start > bytes.length ? Infinity : Number(view.getBigUint64(at + 8, true));
    if (start + length > bytes.length) throw damaged("a chunk runs past its end");
    places.set(String.fromCharCode(...bytes.subarray(at, at + 4)), [start, length]);
    at = start + 8 * Math.ceil(length / 8);
  }
  const chunk = (tag: string, words?: number) => {
    const place = places.get(tag);
    if (!place) throw damaged(`it has no ${tag}`);
    const [start, length] = place;
    if (length !== 4 * (words ?? Math.floor(length / 4))) throw damaged(`${tag} has the wrong size`);
    return new Uint32Array(buffer, start, length / 4);
  };
  return { version, chunk };
}

function crc32(bytes: Uint8Array): number {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    return remainder;
  });
  let sum = -1;
  for (let at = 0; at < bytes.length; at++) sum = (sum >>> 8) ^ table[(sum ^ bytes[at]) & 255];
  return ~sum >>> 0;
}
