import { encode } from 'fast-png';

type Rgb = [red: number, green: number, blue: number];

const SIZE = 128;

/** Paints a square from a function of u and v, each from 0 to 1, with v running down. */
function paint(colorAt: (u: number, v: number) => Rgb): Uint8Array {
  const data = new Uint8ClampedArray(SIZE * SIZE * 3);
  for (let y = 0; y < SIZE; y++) {
    for (let x = 0; x < SIZE; x++) data.set(colorAt((x + 0.5) / SIZE, (y + 0.5) / SIZE), 3 * (y * SIZE + x));
  }
  return encode({ width: SIZE, height: SIZE, channels: 3, data: new Uint8Array(data.buffer) }, { zlib: { level: 9 } });
}

/** The normal map of a height field. In glTF green points up the image, against v. */
function emboss(heightAt: (u: number, v: number) => number): Uint8Array {
  const step = 1 / SIZE;
  return paint((u, v) => {
    const x = (heightAt(u - step, v) - heightAt(u + step, v)) / (2 * step);
    const y = (heightAt(u, v + step) - heightAt(u, v - step)) / (2 * step);
    return [x, y, 1].map((value) => 127.5 + (127.5 * value) / Math.hypot(x, y, 1)) as Rgb;
  });
}

const fraction = (value: number): number => value - Math.floor(value);
const shade = (color: Rgb, factor: number): Rgb => color.map((value) => value * factor) as Rgb;
const wave = (turns: number): number => Math.sin(2 * Math.PI * turns);

/** How far `value` is from the nearest whole number. */
const offLine = (value: number): number => Math.abs(value - Math.round(value));

/** The same number from 0 to 1 for the same cell. */
function hash(x: number, y: number): number {
  const mixed = Math.imul(Math.imul(Math.floor(x) + 17, 0x27d4eb2d) ^ (Math.floor(y) + 31), 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32;
}

const grain = (u: number, v: number): number => 1 + 0.03 * wave(14 * v + 0.35 * wave(u + 3 * v)) + 0.015 * wave(37 * v);

/** Each one repeats without a seam. They also go to `assets/textures`, for `addTexture`. */
export const patterns = {
  planks: paint((u, v) => {
    const along = fraction(u + hash(6 * v, 0));
    const isGap = offLine(6 * v) < 0.03 || offLine(along) < 0.005;
    return shade([222, 178, 128], isGap ? 0.74 : (0.9 + 0.16 * hash(6 * v, 1)) * grain(u, v));
  }),
  checks: paint((u, v) => ((Math.floor(4 * u) + Math.floor(4 * v)) % 2 ? [240, 236, 226] : [96, 110, 128])),
  tiles: paint((u, v) =>
    Math.min(offLine(2 * u), offLine(2 * v)) < 0.02
      ? [168, 172, 180]
      : shade([226, 229, 234], 0.94 + 0.06 * hash(2 * u, 2 * v)),
  ),
  grass: paint((u, v) => shade([132, 190, 92], (fraction(2 * u) < 0.5 ? 1 : 0.93) + 0.04 * hash(32 * u, 32 * v))),
  stripes: paint((_, v) => (fraction(6 * v) < 0.5 ? [250, 246, 238] : [204, 198, 192])),
};

export const woodGrain = paint((u, v) => shade([214, 160, 104], grain(u, v)));

/** Grooves between four boards. */
export const boardNormals = emboss((_, v) => 0.015 * Math.min(offLine(4 * v) / 0.07, 1));

/** Hills and a sun, for a frame on the wall. */
export const landscape = paint((u, v) => {
  if (v > 0.78 + 0.06 * wave(0.8 * u + 0.4)) return [38, 84, 104];
  if (v > 0.6 + 0.08 * wave(1.1 * u)) return [62, 150, 146];
  return Math.hypot(1.3 * (u - 0.66), v - 0.34) < 0.17 ? [238, 104, 72] : [252, 224, 176];
});
