import { execFileSync } from 'node:child_process';
import { needs } from './needs.ts';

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

/** As Python's zipfile and tarfile write it. */
export function archive(kind: ArchiveKind, files: Entry[] | Record<string, string | Buffer>): Buffer {
  needs('python');
  const entries = (Array.isArray(files) ? files : (Object.entries(files) as Entry[])).map(
    ([name, content, how = {}]) => [name, Buffer.from(content).toString('base64'), how],
  );
  const input = JSON.stringify([kind, entries]);
  return execFileSync('python3', ['-X', 'utf8', '-W', 'ignore', '-c', SCRIPT], { input, maxBuffer: 2 ** 30 });
}
