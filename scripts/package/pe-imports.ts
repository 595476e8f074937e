/**
 * Reads which libraries a Windows binary imports. pe-library, which electron-builder uses, does not read
 * these tables, and its types would declare the DOM's globals for all of the engine.
 */
import { readFileSync } from 'node:fs';

export interface Import {
  library: string;
  /** Loaded at the first call, and not with the binary. */
  delayed: boolean;
}

/**
 * Each is an array of descriptors that ends with an empty one. `directory` is its index among the data
 * directories, and `nameAt` is where a descriptor has the address of its library's name.
 */
const TABLES = [
  { directory: 1, descriptorBytes: 20, nameAt: 12, delayed: false },
  { directory: 13, descriptorBytes: 32, nameAt: 4, delayed: true },
];

/** Where the data directories start in the optional header, by its magic number: PE32 or PE32+. */
const DIRECTORIES_AT: Record<number, number> = { 0x10b: 96, 0x20b: 112 };
const DIRECTORY_BYTES = 8;
const SECTION_BYTES = 40;

function readHeaders(file: Buffer) {
  const signature = file.readUInt32LE(0x3c);
  if (file.toString('latin1', signature, signature + 4) !== 'PE\0\0') throw new Error('It is not a PE file.');
  const optionalHeader = signature + 24;
  const directoriesAt = DIRECTORIES_AT[file.readUInt16LE(optionalHeader)];
  if (!directoriesAt) throw new Error('It is neither PE32 nor PE32+.');
  const sectionTable = optionalHeader + file.readUInt16LE(signature + 20);
  const sections = Array.from({ length: file.readUInt16LE(signature + 6) }, (_, index) => {
    const header = file.subarray(sectionTable + index * SECTION_BYTES);
    const start = header.readUInt32LE(20);
    return { address: header.readUInt32LE(12), data: file.subarray(start, start + header.readUInt32LE(16)) };
  });
  return { directories: file.subarray(optionalHeader + directoriesAt, sectionTable), sections };
}

function importsIn(file: Buffer): Import[] {
  const { directories, sections } = readHeaders(file);

  /** From an address in the loaded image to the end of its section. */
  function bytesAt(wanted: number): Buffer {
    const section = sections.find(({ address, data }) => wanted >= address && wanted < address + data.length);
    if (!section) throw new Error(`No section holds the address ${wanted}.`);
    return section.data.subarray(wanted - section.address);
  }

  const imports: Import[] = [];
  for (const { directory, descriptorBytes, nameAt, delayed } of TABLES) {
    const address = directories.readUInt32LE(directory * DIRECTORY_BYTES);
    if (address === 0) continue;
    const table = bytesAt(address);
    for (let at = nameAt; table.readUInt32LE(at) !== 0; at += descriptorBytes) {
      const name = bytesAt(table.readUInt32LE(at));
      imports.push({ library: name.toString('latin1', 0, name.indexOf(0)), delayed });
    }
  }
  return imports;
}

export function readImports(file: string): Import[] {
  try {
    return importsIn(readFileSync(file));
  } catch (cause) {
    throw new Error(`The imports of ${file} cannot be read.`, { cause });
  }
}
