/**
 * BLAKE3 in WebAssembly, for where the native binary does not load. hash-wasm makes its hashers asynchronously
 * and the engine hashes synchronously, so this takes the module out of hash-wasm's bundle and calls it directly.
 */
import { readFileSync } from 'node:fs';

// Node's types leave this global out.
declare const WebAssembly: {
  Module: new (bytes: Buffer) => object;
  Instance: new (module: object) => { exports: Blake3Exports };
};

interface Blake3Exports {
  memory: { buffer: ArrayBuffer };
  /** The address of the state's length. */
  STATE_SIZE: { value: number };
  Hash_GetState(): number;
  Hash_GetBuffer(): number;
  Hash_Init(keyBytes: number): void;
  Hash_Update(bytes: number): void;
  Hash_Final(digestBytes: number): void;
}

/** The part of the native `Blake3Hasher` that the engine uses. */
export interface Blake3Hasher {
  reset(): void;
  update(bytes: Buffer): unknown;
  digest(format: 'hex'): string;
}

/** The size of the module's buffer for input and output. */
const BUFFER_BYTES = 16 * 1024;
const DIGEST_BYTES = 32;
/** `AGFzbQ` is how every WebAssembly module starts in base64. */
const EMBEDDED_MODULE = /"(AGFzbQ[\w+/=]+)"/;

function instantiate(bundle: string): Blake3Exports {
  const base64 = EMBEDDED_MODULE.exec(readFileSync(bundle, 'latin1'))?.[1];
  if (!base64) throw new Error(`${bundle} holds no WebAssembly module.`);
  return new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(base64, 'base64'))).exports;
}

/**
 * Each instance reserves gigabytes of address space, so the hashers share one. It holds a single state, which is
 * exchanged when another hasher takes its turn.
 */
export function loadWasmBlake3(bundle: string): new () => Blake3Hasher {
  const wasm = instantiate(bundle);
  const memory = Buffer.from(wasm.memory.buffer);
  const view = (start: number, length: number): Buffer => memory.subarray(start, start + length);
  const buffer = view(wasm.Hash_GetBuffer(), BUFFER_BYTES);
  const state = view(wasm.Hash_GetState(), memory.readUInt32LE(wasm.STATE_SIZE.value));
  wasm.Hash_Init(0);
  const initialState = Buffer.from(state);
  /** Where the state in the instance is saved when its hasher's turn ends. */
  let current: Buffer | undefined;

  function switchTo(saved: Buffer): void {
    if (current === saved) return;
    current?.set(state);
    state.set(saved);
    current = saved;
  }

  return class implements Blake3Hasher {
    readonly #saved = Buffer.from(initialState);

    reset(): void {
      switchTo(this.#saved);
      wasm.Hash_Init(0);
    }

    update(bytes: Buffer): void {
      switchTo(this.#saved);
      for (let at = 0; at < bytes.length; at += BUFFER_BYTES) wasm.Hash_Update(bytes.copy(buffer, 0, at));
    }

    digest(format: 'hex'): string {
      switchTo(this.#saved);
      wasm.Hash_Final(DIGEST_BYTES);
      return buffer.toString(format, 0, DIGEST_BYTES);
    }
  };
}
