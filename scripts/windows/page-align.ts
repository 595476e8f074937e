/** Makes a Windows program start sooner under Wine, which maps a section that starts on a page, and reads any other whole. */

const PAGE = 4096;
const SECTION_HEADER = 40;

const toPages = (length: number): number => Math.ceil(length / PAGE) * PAGE;

/** The same program in the PE format, with each section moved to the start of a page of the file. */
export function pageAligned(program: Buffer): Buffer {
  const header = program.readUInt32LE(0x3c);
  const optionalHeader = header + 24;
  const sections = optionalHeader + program.readUInt16LE(header + 20);
  const headers = Buffer.alloc(toPages(program.readUInt32LE(optionalHeader + 60)));
  program.copy(headers, 0, 0, program.readUInt32LE(optionalHeader + 60));

  const parts = [headers];
  let offset = headers.length;
  for (let index = 0; index < program.readUInt16LE(header + 6); index++) {
    const entry = sections + index * SECTION_HEADER;
    const [size, start] = [program.readUInt32LE(entry + 16), program.readUInt32LE(entry + 20)];
    if (size === 0) continue;
    const part = Buffer.alloc(toPages(size));
    program.copy(part, 0, start, start + size);
    headers.writeUInt32LE(offset, entry + 20);
    parts.push(part);
    offset += part.length;
  }
  return Buffer.concat(parts);
}
