/** Reads which libraries a Windows binary imports. pe-library gives the headers and sections, but not these tables. */
import { readFileSync } from 'node:fs';
import { Format, NtExecutable } from 'pe-library';

export interface Import {
  library: string;
  /** Loaded at the first call, and not with the binary. */
  delayed: boolean;
}

/** Each is an array of descriptors that ends with an empty one. `nameAt` is where one has its name's address. */
const TABLES = [
  { entry: Format.ImageDirectoryEntry.Import, descriptorBytes: 20, nameAt: 12, delayed: false },
  { entry: Format.ImageDirectoryEntry.DelayImport, descriptorBytes: 32, nameAt: 4, delayed: true },
];

function importsIn(binary: NtExecutable): Import[] {
  /** From an address in the loaded image to the end of its section. */
  function bytesAt(address: number): Buffer {
    for (const { info, data } of binary.getAllSections()) {
      const offset = address - info.virtualAddress;
      if (data && offset >= 0 && offset < data.byteLength) return Buffer.from(data, offset);
    }
    throw new Error(`No section holds the address ${address}.`);
  }

  const imports: Import[] = [];
  for (const { entry, descriptorBytes, nameAt, delayed } of TABLES) {
    const { virtualAddress } = binary.newHeader.optionalHeaderDataDirectory.get(entry);
    if (virtualAddress === 0) continue;
    const table = bytesAt(virtualAddress);
    for (let at = nameAt; table.readUInt32LE(at) !== 0; at += descriptorBytes) {
      const name = bytesAt(table.readUInt32LE(at));
      imports.push({ library: name.toString('latin1', 0, name.indexOf(0)), delayed });
    }
  }
  return imports;
}

export function readImports(file: string): Import[] {
  try {
    return importsIn(NtExecutable.from(readFileSync(file), { ignoreCert: true }));
  } catch (cause) {
    throw new Error(`The imports of ${file} cannot be read.`, { cause });
  }
}
