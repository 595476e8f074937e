import { loadSharp } from '../../formats/decode/open-picture.ts';

export type Random = () => number;

function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/** Numbers from 0 up to 1 that depend on the seed alone. */
export function seededRandom(seed: number): Random {
  let state = Math.floor(scramble(seed + 1) * 2 ** 32);
  return () => scramble((state = (state + 0x9e3779b9) | 0));
}

const ease = (t: number): number => t * t * (3 - 2 * t);

/** A wandering line from about -1 to 1. `jagged` folds it into peaks. */
function wander(random: Random, frequency: number, octaves: number, jagged = false): (x: number) => number {
  const offset = Math.floor(random() * 1e6);
  const phase = random();
  return (x) => {
    let sum = 0;
    for (let octave = 0; octave < octaves; octave++) {
      const at = (x * frequency + phase) * 2.1 ** octave;
      const cell = Math.floor(at) + offset + octave * 7919;
      const t = at - Math.floor(at);
      const value = 2 * (scramble(cell) + (scramble(cell + 1) - scramble(cell)) * ease(t)) - 1;
      sum += (jagged ? 0.9 - 2 * Math.abs(value) : value) * 0.6 * 0.47 ** octave;
    }
    return sum;
  };
}

const SIDE = 512;
let tile: Float32Array | undefined;

function makeTile(): Float32Array {
  const values = new Float32Array(SIDE * SIDE);
  for (let cells = 8, weight = 0.55; cells <= 256; cells *= 2, weight *= 0.56) {
    const corner = (x: number, y: number): number => scramble((y % cells) * 4099 + (x % cells) + cells * 1e6);
    for (let i = 0; i < values.length; i++) {
      const u = ((i % SIDE) * cells) / SIDE;
      const v = (Math.floor(i / SIDE) * cells) / SIDE;
      const [x, y] = [Math.floor(u), Math.floor(v)];
      const across = ease(u - x);
      const top = corner(x, y) * (1 - across) + corner(x + 1, y) * across;
      const bottom = corner(x, y + 1) * (1 - across) + corner(x + 1, y + 1) * across;
      values[i]! += (2 * (top + (bottom - top) * ease(v - y)) - 1) * weight;
    }
  }
  return values;
}

/** Fractal noise from about -1 to 1 that repeats every unit. Computed once, since every pixel samples it. */
function texture(u: number, v: number): number {
  const values = (tile ??= makeTile());
  const x = Math.floor(u * SIDE);
  const y = Math.floor(v * SIDE);
  const across = u * SIDE - x;
  const left = x & (SIDE - 1);
  const right = (x + 1) & (SIDE - 1);
  const upper = (y & (SIDE - 1)) * SIDE;
  const lower = ((y + 1) & (SIDE - 1)) * SIDE;
  const top = values[upper + left]! * (1 - across) + values[upper + right]! * across;
  const bottom = values[lower + left]! * (1 - across) + values[lower + right]! * across;
  return top + (bottom - top) * (v * SIDE - y);
}

type Colour = readonly [number, number, number];

interface Canvas {
  width: number;
  height: number;
  /** RGB, rows from the top. */
  data: Float32Array;
  random: Random;
}

function rgb(hex: number): Colour {
  return [hex >> 16, (hex >> 8) & 255, hex & 255];
}

function clamp(value: number): number {
  return value < 0 ? 0 : value > 1 ? 1 : value;
}

function mix(a: Colour, b: Colour, t: number): Colour {
  return [a[0] + (b[0] - a[0]) * t, a[1] + (b[1] - a[1]) * t, a[2] + (b[2] - a[2]) * t];
}

/** Lays a colour over one pixel. */
function blend({ data, width }: Canvas, x: number, y: number, colour: Colour, opacity: number): void {
  const at = (y * width + x) * 3;
  data[at]! += (colour[0] - data[at]!) * opacity;
  data[at + 1]! += (colour[1] - data[at + 1]!) * opacity;
  data[at + 2]! += (colour[2] - data[at + 2]!) * opacity;
}

/** A level line with soft ends, cut to the canvas. */
function span(canvas: Canvas, from: number, to: number, y: number, colour: Colour, opacity = 1): void {
  if (y < 0 || y >= canvas.height) return;
  for (let x = Math.max(0, Math.floor(from)); x < Math.min(canvas.width, to); x++) {
    blend(canvas, x, y, colour, opacity * (Math.min(to, x + 1) - Math.max(from, x)));
  }
}

/** The finished pixels, with a lens's dark corners and enough grain to hide banding. */
function develop({ data, width, height, random }: Canvas): Uint8Array {
  const pixels = new Uint8ClampedArray(data.length);
  for (let y = 0, at = 0; y < height; y++) {
    const down = y / height - 0.5;
    for (let x = 0; x < width; x++) {
      const across = x / width - 0.5;
      const light = 1.02 - 0.42 * (across * across + down * down);
      const grain = random() * 4 - 2;
      for (let c = 0; c < 3; c++, at++) pixels[at] = data[at]! * light + grain;
    }
  }
  return new Uint8Array(pixels.buffer);
}

/** The colours of one hour of the day. */
interface Light {
  zenith: Colour;
  middle: Colour;
  horizon: Colour;
  sun: Colour;
  cloud: Colour;
  land: Colour;
}

/** Paints down to `horizon`. That and `sunHeight` are shares of the canvas's height, from the top. */
function paintSky(canvas: Canvas, light: Light, horizon: number, sunHeight?: number): void {
  const { width, height, random } = canvas;
  const unit = Math.max(width, height);
  const sunX = width * (0.22 + 0.56 * random());
  const shift = random();
  const cover = sunHeight === undefined ? -0.25 : random() * 0.25 - 0.08;
  for (let y = 0; y < Math.min(height, horizon * height); y++) {
    const t = y / (horizon * height);
    const colour =
      t < 0.5
        ? mix(light.zenith, light.middle, t * 2)
        : mix(light.middle, light.horizon, clamp(t * 2.3 - 1.15));
    const cloud = mix(mix(light.cloud, light.zenith, 0.35), light.cloud, t);
    // Clouds lie on a plane overhead, so they crowd together towards the horizon.
    const distance = 1 / (1.3 - t);
    const down = sunHeight === undefined ? 0 : (y - sunHeight * height) / unit;
    for (let x = 0; x < width; x++) {
      blend(canvas, x, y, colour, 1);
      const density = clamp(
        (texture(shift + (x / unit - 0.5) * distance * 0.4, shift + distance * 0.6) + cover) * 1.7,
      );
      blend(canvas, x, y, cloud, density * density * (3 - 2 * density) * 0.75 * clamp((1 - t) * 4));
      if (sunHeight === undefined) continue;
      const across = (x - sunX) / unit;
      const away = across * across + down * down;
      blend(
        canvas,
        x,
        y,
        light.sun,
        clamp(0.5 / (1 + away * 40) + 0.9 / (1 + away * away * 6e6 + away * 500)),
      );
    }
  }
}

function paintStars(canvas: Canvas, horizon: number): void {
  const { width, height, random } = canvas;
  for (let i = 0; i < (width * height) / 900; i++) {
    const [x, t, brightness] = [random() * width, random(), random() ** 3];
    const y = Math.floor(t * horizon * height);
    for (const row of [y, y + 1])
      span(canvas, x, x + 1 + brightness, row, [235, 240, 255], brightness * (1 - t));
  }
}

function paintAurora(canvas: Canvas, horizon: number): void {
  const { width, height, random } = canvas;
  const glow = Array.from({ length: 256 }, (_, i) =>
    mix([90, 255, 170], [150, 70, 220], clamp(i / 150 - 0.15)),
  );
  for (const level of [0.5, 0.72]) {
    const [hem, rays, strength] = [wander(random, 2.2, 3), wander(random, 22, 4), wander(random, 3, 2)];
    for (let x = 0; x < width; x++) {
      const u = x / width;
      const foot = horizon * height * (level + 0.3 * hem(u));
      const reach = height * (0.36 + 0.08 * rays(u));
      const power = clamp(0.62 + 0.6 * strength(u) + 0.16 * rays(u));
      for (let y = Math.max(0, Math.ceil(foot - reach)); y < Math.min(foot, horizon * height); y++) {
        const up = (foot - y) / reach;
        const rise = clamp(up * 6);
        blend(canvas, x, y, glow[Math.floor(up * 255)]!, power * rise * (2 - rise) * (1 - up) * (1 - up));
      }
    }
  }
}

/** Heights are shares of the canvas's height, from the top. */
interface Terrain {
  layers: number;
  from: number;
  to: number;
  relief: number;
  shape: 'peaks' | 'hills' | 'dunes';
  /** Where the ground ends, at water or the edge of the picture. */
  floor: number;
  trees?: boolean;
}

function paintFir(canvas: Canvas, x: number, foot: number, size: number, colour: Colour): void {
  for (let down = 0; down < size * 1.15; down++) {
    const bough = 0.6 + (0.4 * (down % (size / 11))) / (size / 11);
    const half = Math.min(down, size) * 0.21 * bough * (0.8 + 0.4 * canvas.random()) + 0.3;
    span(canvas, x - half, x + half, Math.round(foot - size) + down, colour, clamp((1.15 - down / size) * 3));
  }
}

/** Ridges from far to near, each darker than the last, with mist at its foot. */
function paintLand(canvas: Canvas, light: Light, terrain: Terrain): void {
  const { width, height, random } = canvas;
  const { layers, from, to, relief, shape, floor } = terrain;
  const unit = Math.max(width, height);
  const nearness = (context: number): number => context / Math.max(1, layers - 1);
  const ridges = Array.from({ length: layers }, (_, context) => {
    const octaves = { peaks: 8, hills: 4, dunes: 1 }[shape];
    const line = wander(random, 3.4 - 1.6 * nearness(context), octaves, shape === 'peaks');
    const level = from + (to - from) * nearness(context) ** 1.25;
    return Float32Array.from({ length: width }, (_, x) =>
      Math.max(0, height * (level - relief * line(x / unit))),
    );
  });
  const haze = mix(light.horizon, light.middle, 0.55);
  ridges.forEach((ridge, context) => {
    const colour = mix(haze, light.land, 0.3 + 0.7 * nearness(context));
    const foot = shape === 'dunes' ? mix(light.land, [40, 14, 24], 0.75) : mix(haze, light.horizon, 0.4);
    const mist = shape === 'dunes' ? 0.2 + 0.7 * nearness(context) : 0.6 - 0.5 * nearness(context);
    const shift = random();
    for (let x = 0; x < width; x++) {
      const top = ridge[x]!;
      const end = Math.min(floor * height, (ridges[context + 1]?.[x] ?? height) + 1);
      const slope = ((ridge[Math.min(width - 1, x + 8)]! - ridge[Math.max(0, x - 8)]!) / 16) * 2.5;
      for (let y = Math.floor(top); y < end; y++) {
        const edge = clamp(y + 1 - top);
        const depth = (y - top) / height;
        const grain = texture(shift + (x / unit) * 1.1, shift + (y / unit) * 1.6);
        blend(canvas, x, y, colour, edge);
        if (shape === 'dunes') {
          const ripple = Math.sin((depth * 420) / (0.4 + nearness(context)) + grain * 7 + (x / unit) * 60);
          blend(canvas, x, y, light.sun, edge * clamp(0.3 - depth * 3 - slope * 0.25) * 0.7);
          blend(canvas, x, y, foot, edge * mist * clamp(depth * 3.5 + slope * 0.4 + ripple * 0.05));
        } else {
          const lit = grain - texture(shift + (x / unit) * 1.1 + 0.007, shift + (y / unit) * 1.6 + 0.002);
          if (shape === 'peaks')
            blend(canvas, x, y, light.horizon, edge * clamp(lit) * 0.4 * clamp(1 - depth * 5));
          blend(canvas, x, y, foot, edge * mist * clamp(depth * (6 + 4 * grain)));
        }
      }
    }
    if (!terrain.trees) return;
    const size = height * (0.018 + 0.13 * nearness(context) ** 2);
    for (let x = 0; x < width; x += 1 + size * 0.3 * random()) {
      paintFir(canvas, x, ridge[Math.floor(x)]! + size * 0.2, size * (0.55 + 0.7 * random()), colour);
    }
  });
}

function paintCity(canvas: Canvas, light: Light, shore: number): void {
  const { width, height, random } = canvas;
  const cell = Math.max(2, Math.round(Math.max(width, height) / 230));
  const centre = 0.3 + 0.4 * random();
  for (const nearness of [0.45, 0.75, 1]) {
    const wall = mix(light.middle, light.land, nearness);
    for (let left = -cell; left < width;) {
      const columns = 4 + Math.floor(random() * 7);
      const downtown = 1 / (1 + 14 * (left / width - centre) ** 2);
      const top = Math.round(
        height * (shore - 0.03 - (0.25 + random()) * downtown * (0.44 - 0.2 * nearness)),
      );
      const lamp = random() < 0.75 ? ([255, 205, 120] as const) : ([190, 225, 255] as const);
      const right = left + (columns + 0.5) * cell;
      for (let y = top; y < shore * height; y++) {
        span(canvas, left, right, y, mix(wall, light.horizon, 0.22 * (y / (shore * height)) ** 8));
      }
      for (let y = top + cell; y < shore * height - cell; y += Math.round(cell * 1.5)) {
        const awake = random() * 0.8;
        for (let x = left + cell / 2; x < right - cell / 2; x += cell) {
          const glow = random() < awake ? nearness * (0.3 + 0.7 * random()) : 0.04;
          for (let row = 0; row < cell * 0.6; row++) span(canvas, x, x + cell * 0.6, y + row, lamp, glow);
        }
      }
      left = right + random() * cell * 3;
    }
  }
}

/** Water from `shore` down: all that is above it, mirrored and broken up by waves. */
function paintWater(canvas: Canvas, light: Light, shore: number, waves: number): void {
  const { width, height, data } = canvas;
  const line = Math.floor(shore * height);
  const deep = mix(light.zenith, light.land, 0.5);
  for (let y = line; y < height; y++) {
    const near = (y - line) / (height - line);
    const distance = 1 / (near + 0.12);
    for (let x = 0; x < width; x++) {
      const wave = texture((x / width - 0.5) * distance * 0.7, distance * 2.2);
      const fromY = Math.floor(
        clamp((2 * line - y + wave * waves * height * (0.15 + near)) / line) * (line - 1),
      );
      const fromX = Math.floor(clamp(x / width + wave * waves * 0.1) * (width - 1));
      for (let c = 0; c < 3; c++) data[(y * width + x) * 3 + c] = data[(fromY * width + fromX) * 3 + c]!;
      blend(canvas, x, y, deep, clamp(0.2 + 0.35 * near + wave * waves * 2.2));
    }
  }
}

export interface Painting {
  seed: number;
  width: number;
  height: number;
}

function light(
  zenith: number,
  middle: number,
  horizon: number,
  sun: number,
  cloud: number,
  land: number,
): Light {
  return {
    zenith: rgb(zenith),
    middle: rgb(middle),
    horizon: rgb(horizon),
    sun: rgb(sun),
    cloud: rgb(cloud),
    land: rgb(land),
  };
}

const DUSK = light(0x27285e, 0xa2588c, 0xffab73, 0xfff0c4, 0xff9d8a, 0x151230);
const GOLD = light(0x3b6a94, 0xdba784, 0xffcf7a, 0xfffbe0, 0xffdcae, 0x2a1c20);
const DAY = light(0x1c5db0, 0x69a8dc, 0xdcecf4, 0xffffff, 0xffffff, 0x14303a);
const EMBER = light(0x2c1a3e, 0xc2443e, 0xffa23e, 0xfff2b0, 0x5c2440, 0x1a0c18);
const MIST = light(0x6a9ca6, 0xa9c9bf, 0xf4eed2, 0xfffdf0, 0xf6f4e6, 0x09241e);
const DAWN = light(0x56709f, 0xc9a5bd, 0xffdcc4, 0xfff8ea, 0xffd2cc, 0x1b2440);
const DESERT = light(0x1f64a4, 0x8cb6d0, 0xf8d9ac, 0xffe9b8, 0xfff4e4, 0xd0702c);
const DESERT_DUSK = light(0x3a3266, 0xcf7878, 0xffbc78, 0xffd9a0, 0xffb090, 0x9c3f28);
const NIGHT = light(0x040818, 0x0a2038, 0x1d5260, 0xffffff, 0x16304a, 0x02060d);
const POLAR = light(0x0c0828, 0x1c2050, 0x485a90, 0xffffff, 0x2a2c5c, 0x040510);
const BLUE_HOUR = light(0x091640, 0x2c4684, 0xf09a72, 0xffffff, 0x6a5c94, 0x080c1e);
const NEON = light(0x140a30, 0x5c2670, 0xf0608a, 0xffffff, 0x8c3c80, 0x0b0718);

function mountains(canvas: Canvas, hour: Light): void {
  paintSky(canvas, hour, 0.62, 0.3);
  paintLand(canvas, hour, { layers: 6, from: 0.47, to: 0.9, relief: 0.11, shape: 'peaks', floor: 1 });
}

function lake(canvas: Canvas, hour: Light): void {
  paintSky(canvas, hour, 0.62, 0.16);
  paintLand(canvas, hour, { layers: 3, from: 0.4, to: 0.58, relief: 0.13, shape: 'peaks', floor: 0.62 });
  paintWater(canvas, hour, 0.62, 0.03);
}

function sea(canvas: Canvas, hour: Light): void {
  paintSky(canvas, hour, 0.58, 0.48);
  paintLand(canvas, hour, { layers: 2, from: 0.58, to: 0.6, relief: 0.07, shape: 'peaks', floor: 0.58 });
  paintWater(canvas, hour, 0.58, 0.2);
}

function forest(canvas: Canvas, hour: Light): void {
  paintSky(canvas, hour, 0.52, 0.2);
  paintLand(canvas, hour, {
    layers: 6,
    from: 0.4,
    to: 0.96,
    relief: 0.1,
    shape: 'hills',
    floor: 1,
    trees: true,
  });
}

function dunes(canvas: Canvas, hour: Light): void {
  paintSky(canvas, hour, 0.54, 0.27);
  paintLand(canvas, hour, { layers: 6, from: 0.45, to: 0.84, relief: 0.13, shape: 'dunes', floor: 1 });
}

function aurora(canvas: Canvas, hour: Light): void {
  paintSky(canvas, hour, 0.74);
  paintStars(canvas, 0.74);
  paintAurora(canvas, 0.74);
  paintLand(canvas, hour, { layers: 2, from: 0.64, to: 0.7, relief: 0.08, shape: 'peaks', floor: 0.74 });
  paintWater(canvas, hour, 0.74, 0.04);
}

function city(canvas: Canvas, hour: Light): void {
  paintSky(canvas, hour, 0.66);
  paintCity(canvas, hour, 0.66);
  paintWater(canvas, hour, 0.66, 0.07);
}

const SCENES: [typeof sea, Light][] = [
  [mountains, DUSK],
  [lake, DAY],
  [aurora, NIGHT],
  [sea, EMBER],
  [forest, MIST],
  [dunes, DESERT],
  [city, BLUE_HOUR],
  [mountains, GOLD],
  [aurora, POLAR],
  [sea, DAWN],
  [forest, GOLD],
  [dunes, DESERT_DUSK],
  [city, NEON],
  [lake, DUSK],
];

/** A landscape as RGB bytes. Seeds take the scenes in turn, and each has its own ridges, clouds and sun. */
export function paint({ seed, width, height }: Painting): Uint8Array {
  const canvas = { width, height, data: new Float32Array(width * height * 3), random: seededRandom(seed) };
  const [scene, hour] = SCENES[seed % SCENES.length] ?? [mountains, DUSK];
  scene(canvas, hour);
  return develop(canvas);
}

export interface SamplePicture extends Painting {
  edit?: 'smaller' | 'black-and-white' | 'cropped' | 'retagged';
}

/** A job for the decode pool, the one place where sharp is safe to load. */
export function paintJpeg({ edit, ...painting }: SamplePicture): Promise<Uint8Array> {
  const { width, height } = painting;
  const picture = loadSharp()(paint(painting), { raw: { width, height, channels: 3 } });
  if (edit === 'smaller') picture.resize(Math.round(width * 0.4));
  if (edit === 'black-and-white') picture.greyscale();
  if (edit === 'cropped') {
    const [left, top] = [Math.round(width * 0.08), Math.round(height * 0.08)];
    picture.extract({ left, top, width: width - 2 * left, height: height - 2 * top });
  }
  if (edit === 'retagged') picture.withExif({ IFD0: { ImageDescription: 'Last light of the year' } });
  return picture.jpeg({ quality: edit === 'smaller' ? 60 : 92 }).toBuffer();
}

declare module '../../formats/decode/decoder.ts' {
  interface DecodeJobs {
    paint: typeof paintJpeg;
  }
}
