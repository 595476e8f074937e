import { execFileSync } from 'node:child_process';
import { crc32, gzipSync } from 'node:zlib';
import { has, needs } from './needs.ts';

const SCRIPT = `
import base64, io, json, struct, sys, tarfile, zipfile, zlib
kind, entries = json.load(sys.stdin)
out = io.BytesIO()
class Old(zipfile.ZipInfo):
    def _encodeFilenameFlags(self): return self.filename.encode(self.encoding, 'replace'), self.flag_bits
isTar = kind in ('tar', 'tgz')
with tarfile.open(fileobj=out, mode='w:gz' if kind == 'tgz' else 'w', format=tarfile.GNU_FORMAT if kind == 'tar' else tarfile.PAX_FORMAT) if isTar else zipfile.ZipFile(out, 'w') as archive:
    for name, data, how in entries:
        data = base64.b64decode(data)
        if isTar:
            info = tarfile.TarInfo(name)
            info.mtime = 1500000000
            if name.endswith('/'): info.type = tarfile.DIRTYPE
            elif how.get('link'): info.type, info.linkname = tarfile.SYMTYPE, data.decode()
            else: info.size = len(data)
            archive.addfile(info, io.BytesIO(data))
            continue
        info = (Old if 'encoding' in how else zipfile.ZipInfo)(name, (2017, 7, 14, 2, 40, 0))
        info.compress_type = how.get('method', 0 if kind == 'stored' else 8)
        if 'encoding' in how: info.encoding = how['encoding']
        if how.get('unicodePath'):
            field = struct.pack('<BI', 1, zlib.crc32(info._encodeFilenameFlags()[0])) + name.encode()
            info.extra = struct.pack('<HH', 0x7075, len(field)) + field
        if how.get('link'): info.create_system, info.external_attr = 3, 0o120777 << 16
        archive.writestr(info, data)
        if how.get('encrypted'): info.flag_bits |= 1
    if kind == 'zip64': zipfile.ZIP64_LIMIT = zipfile.ZIP_FILECOUNT_LIMIT = 0
sys.stdout.buffer.write(out.getvalue())
`;

export type ArchiveKind = 'zip' | 'zip64' | 'stored' | 'tar' | 'tgz';
type Entry = [name: string, content: string | Buffer, how?: object];

const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);

/** Stored, with names in UTF-8, and dated 14 July 2017. */
function plainZip(entries: Entry[]): Buffer {
  const [parts, index]: Buffer[][] = [[], []];
  for (const [name, content] of entries.map(([name, content]) => [Buffer.from(name), Buffer.from(content)])) {
    const shared = Buffer.concat([
      words(0x0800_0014),
      Buffer.from('00000015ee4a', 'hex'),
      words(crc32(content), content.length, content.length, name.length),
    ]);
    index.push(
      Buffer.from('PK\x01\x02\x14\0'),
      shared,
      Buffer.alloc(10),
      words(Buffer.concat(parts).length),
      name,
    );
    parts.push(Buffer.from('PK\x03\x04'), shared, name, content);
  }
  const [body, directory] = [Buffer.concat(parts), Buffer.concat(index)];
  return Buffer.concat([
    body,
    directory,
    words(0x06054b50, 0, entries.length * 0x10001, directory.length, body.length),
    Buffer.alloc(2),
  ]);
}

function plainTar(entries: Entry[]): Buffer {
  const blocks = entries.flatMap(([name, given]) => {
    const [header, content] = [Buffer.alloc(512), Buffer.from(given)];
    const fields = {
      0: name,
      100: '0000644',
      124: content.length.toString(8).padStart(11, '0'),
      136: '13132027400',
      148: '        0',
      257: 'ustar\x0000',
    };
    for (const [at, text] of Object.entries(fields)) header.write(text, Number(at));
    header.write(
      `${header
        .reduce((sum, byte) => sum + byte, 0)
        .toString(8)
        .padStart(6, '0')}\0`,
      148,
    );
    return [header, content, Buffer.alloc(-content.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

/** As Python's zipfile and tarfile write it. Where there is no Python, a plain one is made here. */
export function archive(kind: ArchiveKind, files: Entry[] | Record<string, string | Buffer>): Buffer {
  const given = Array.isArray(files) ? files : (Object.entries(files) as Entry[]);
  if (!has('python') && kind !== 'zip64' && given.every(([name, , how]) => !how && !name.endsWith('/')))
    return kind === 'tgz' ? gzipSync(plainTar(given)) : kind === 'tar' ? plainTar(given) : plainZip(given);
  needs('python');
  const entries = given.map(([name, content, how = {}]) => [
    name,
    Buffer.from(content).toString('base64'),
    how,
  ]);
  const input = JSON.stringify([kind, entries]);
  return execFileSync('python3', ['-X', 'utf8', '-W', 'ignore', '-c', SCRIPT], { input, maxBuffer: 2 ** 30 });
}
