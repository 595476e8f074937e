/**
 * Calls the loops over pixels, which are WebAssembly with vector instructions: see `kernels/`. They have a memory of
 * their own, so what goes in and comes out is copied.
 */
import { readFileSync } from 'node:fs';
import { reason } from '../../../shared/reason.ts';
import { UserError } from '../base/errors.ts';
import { kernelsPath } from './entry.ts';

/** A place in the kernels' memory. It holds until the `compute` that made it ends. 0 stands for nothing. */
export type Address = number;

/** A grey picture. */
export interface Plane {
  width: number;
  height: number;
  values: Float32Array;
}

/** The exports of `kernels/index.ts`, where each is described. */
export interface Kernels {
  flatPlane(width: number, height: number, tone: number): Address;
  render(plane: Address, area: Address, width: number, height: number, blur: number): Address;
  resize(plane: Address, across: number, down: number, width: number, height: number): Address;
  halve(plane: Address): Address;
  soften(plane: Address, variance: number): Address;
  detailOf(plane: Address, reach: number): Address;
  slopeOf(plane: Address): Address;
  mixBands(rgb: Address, width: number, height: number, red: number, green: number, blue: number): Address;
  rgbOf(
    brightness: Address,
    blues: Address,
    reds: Address,
    start: number,
    right: number,
    down: number,
  ): Address;
  convertColours(
    rgb: Address,
    pixels: number,
    curves: Address,
    matrix: Address,
    levels: Address,
    steps: number,
  ): void;
  averageRgb(rgb: Address, width: number, across: number, down: number, step: number): Address;
  warpRgb(rgb: Address, width: number, height: number, place: Address, across: number, down: number): Address;
  huffmanTable(counts: Address): Address;
  addMeans(means: Address, scan: Address, across: number, down: number, step: number): 0 | 1;
  newComponent(scan: Address, steps: Address, across: number, down: number, side: number): Address;
  decodeScan(scan: Address, components: Address, count: number): 0 | 1;
  describeBlobs(plane: Address, most: number): Address;
  cosineTransform(patch: Address): Address;
  steepestPixels(plane: Address, box: Address, most: number): Address;
  correlate(ours: Address, theirs: Address, place: Address, box: Address, parts: number): Address;
  refineStep(
    ours: Address,
    theirs: Address,
    place: Address,
    pixels: Address,
    centreX: number,
    centreY: number,
    reach: number,
    gain: number,
    spread: number,
  ): Address;
  largestDifference(ours: Address, theirs: Address, place: Address): number;
  strayPixels(
    actual: Address,
    expected: Address,
    valid: Address,
    ourSlopes: Address,
    theirSlopes: Address,
    floor: number,
    bySlope: number,
  ): Address;
  leastSquares(equations: Address, weights: Address, count: number, damping: Address, size: number): Address;
  toneTerms(source: Address, size: number, pixels: Address, count: number): Address;
  predictTones(source: Address, size: number, weights: Address): Address;
}

interface Exports extends Kernels {
  memory: { buffer: ArrayBuffer };
  allocate(bytes: number): Address;
  mark(): Address;
  release(mark: Address): void;
}

// Node's types leave this global out.
declare const WebAssembly: {
  Module: new (bytes: Buffer) => object;
  Instance: new (module: object, imports: object) => { exports: Exports };
};

function outOfMemory(): never {
  throw new UserError(reason('decoder-out-of-memory'));
}

function load(): Exports {
  const { atan2, cos, exp, sin } = Math;
  try {
    const compiled = new WebAssembly.Module(readFileSync(kernelsPath()));
    return new WebAssembly.Instance(compiled, { host: { atan2, cos, exp, sin, outOfMemory } }).exports;
  } catch (cause) {
    // As they are, these errors would pass for faults of the picture.
    if (cause instanceof RangeError) outOfMemory();
    throw new Error(`could not load ${kernelsPath()}`, { cause });
  }
}

let wasm: Exports;

/** Only within it may the functions below be called. */
export function compute<Result>(work: (kernels: Kernels) => Result): Result {
  wasm ??= load();
  const mark = wasm.mark();
  try {
    return work(wasm);
  } finally {
    wasm.release(mark);
  }
}

export function put({ buffer, byteOffset, byteLength }: ArrayBufferView): Address {
  const address = wasm.allocate(byteLength);
  new Uint8Array(wasm.memory.buffer, address).set(new Uint8Array(buffer, byteOffset, byteLength));
  return address;
}

export function putDoubles(values: readonly number[]): Address {
  const address = wasm.allocate(8 * values.length);
  new Float64Array(wasm.memory.buffer, address, values.length).set(values);
  return address;
}

/** A record of whole numbers and addresses. */
export function putRecord(...fields: number[]): Address {
  const address = wasm.allocate(4 * fields.length);
  new Int32Array(wasm.memory.buffer, address, fields.length).set(fields);
  return address;
}

export const putPlane = ({ width, height, values }: Plane): Address => putRecord(width, height, put(values));

export const takeBytes = (address: Address, length: number): Uint8Array =>
  new Uint8Array(wasm.memory.buffer, address, length).slice();

export const takeInts = (address: Address, length: number): Int32Array =>
  new Int32Array(wasm.memory.buffer, address, length).slice();

export const takeFloats = (address: Address, length: number): Float32Array =>
  new Float32Array(wasm.memory.buffer, address, length).slice();

export const takeDoubles = (address: Address, length: number): Float64Array =>
  new Float64Array(wasm.memory.buffer, address, length).slice();

export function takePlane(address: Address): Plane {
  const fields = new Int32Array(wasm.memory.buffer, address, 3);
  const [width, height] = [fields[0]!, fields[1]!];
  return { width, height, values: takeFloats(fields[2]!, width * height) };
}
