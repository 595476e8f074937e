/** Real photos, films and songs from Debian's packages. They are cached outside the checkout. */
import { execFileSync } from 'node:child_process';
import { existsSync, globSync, mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cached } from '../../scripts/electron/cache.ts';

const SAMPLES = fileURLToPath(new URL('../../../shared/samples/', import.meta.url));
export const REAL = fileURLToPath(new URL('../../../shared/real/', import.meta.url));

export const realFiles = (pattern: string): string[] => globSync(join(REAL, pattern)).sort();

/** What a file and its copies start with, for scoring. */
export const familyOf = (path: string) => basename(path).replace(/\W/g, '');

export async function fromPackage(name: string, ...patterns: string[]): Promise<string[]> {
  const folder = await cached(`media-${name}`, async (scratch) => {
    execFileSync('apt-get', ['download', '-qq', name], { cwd: scratch, stdio: ['ignore', 'ignore', 'pipe'] });
    mkdirSync(join(scratch, 'files'));
    execFileSync(
      'sh',
      [
        '-c',
        "dpkg-deb --fsys-tarfile *.deb | tar -x -C files --exclude='*/html/*.html' --exclude='*/html/*.png' --exclude='*/html/*.svg'",
      ],
      { cwd: scratch },
    );
    return join(scratch, 'files');
  });
  return patterns.flatMap((pattern) => globSync(join(folder, '**', pattern)));
}

const byName = (paths: string[]) => paths.sort((a, b) => (basename(a) < basename(b) ? -1 : 1));

/** One picture of each scene: OpenCV also has stereo pairs, video frames and drawings. */
const OPENCV_PHOTOS =
  '{fruits,baboon,leuvenA,squirrel_cls,home,aloeL,board,starry_night,orange,stuff,messi5,aero1,apple,butterfly,building}.jpg';

export async function realPhotos(): Promise<string[]> {
  if (!existsSync(SAMPLES)) console.log(`        ${SAMPLES} is absent, so its 26 photos are left out.`);
  return byName([
    ...(await fromPackage('lomiri-wallpapers-16.04', '*.jpg')),
    ...(await fromPackage('lomiri-wallpapers-20.04', '*.jpg')),
    ...(await fromPackage('mate-backgrounds', 'nature/*.jpg')),
    ...(await fromPackage(
      'opencv-doc',
      `examples/data/${OPENCV_PHOTOS}`,
      'examples/data/{chicky_512,graf1}.png',
    )),
    ...globSync(join(SAMPLES, 'jpg/{gps,exif-org,mobile}/*.jpg')),
  ]);
}

/** Every other item. Thresholds are set on the tuning half alone, which `TWINSIFT_BENCH_HALF=tuning` picks. */
export function half<Item>(items: Item[]): Item[] {
  return items.filter((_, index) => index % 2 === (process.env.TWINSIFT_BENCH_HALF === 'tuning' ? 0 : 1));
}
