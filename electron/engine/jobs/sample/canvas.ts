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
export function wander(
  random: Random,
  frequency: number,
  octaves: number,
  jagged = false,
): (x: number) => number {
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
export function texture(u: number, v: number): number {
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

export type Colour = readonly [number, number, number];

export interface Canvas {
  width: number;
  height: number;
  /** RGB, rows from the top. */
  data: Float32Array;
  random: Random;
}

export function rgb(hex: number): Colour {
  return [hex >> 16, (hex >> 8) & 255, hex & 255];
}

export function clamp(value: number): number {
  return value < 0 ? 0 : value > 1 ? 1 : value;
}

export function mix(a: Colour, b: Colour, t: number): Colour {
  return [a[0] + (b[0] - a[0]) * t, a[1] + (b[1] - a[1]) * t, a[2] + (b[2] - a[2]) * t];
}

/** Lays a colour over one pixel. */
export function blend({ data, width }: Canvas, x: number, y: number, colour: Colour, opacity: number): void {
  const at = (y * width + x) * 3;
  data[at]! += (colour[0] - data[at]!) * opacity;
  data[at + 1]! += (colour[1] - data[at + 1]!) * opacity;
  data[at + 2]! += (colour[2] - data[at + 2]!) * opacity;
}

/** A level line with soft ends, cut to the canvas. */
export function span(canvas: Canvas, from: number, to: number, y: number, colour: Colour, opacity = 1): void {
  if (y < 0 || y >= canvas.height) return;
  for (let x = Math.max(0, Math.floor(from)); x < Math.min(canvas.width, to); x++) {
    blend(canvas, x, y, colour, opacity * (Math.min(to, x + 1) - Math.max(from, x)));
  }
}

/** The finished pixels, with a lens's dark corners and enough grain to hide banding. */
export function develop({ data, width, height, random }: Canvas): Uint8Array {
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
