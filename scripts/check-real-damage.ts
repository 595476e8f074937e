// No real file under these folders may be called damaged, unless libvips, which shares no code with the check, rejects it too.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { createControl } from '../electron/engine/base/control.ts';
import { examine } from '../electron/engine/formats/integrity/examine.ts';
import { kindByName } from '../shared/media.ts';
import { word } from '../shared/messages/word.ts';

const paths = process.argv
  .slice(2)
  .filter((folder) => existsSync(folder))
  .flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)),
  )
  .filter((path) => kindByName(path) !== 'other');
let alarms = 0;
for (const path of paths) {
  const finding = examine({ path }, createControl()).verdict?.finding;
  if (!finding) continue;
  // Of any other format, a refusal might only mean that libvips lacks the codec.
  const isRejected =
    /\.(jpe?g|png|tiff?|webp|gif)$/i.test(path) &&
    (await sharp(path, { failOn: 'error' })
      .stats()
      .then(
        () => false,
        () => true,
      ));
  console.log(`${isRejected ? 'libvips agrees' : 'FALSE ALARM'}: ${path}: ${word(finding.reason)}`);
  if (!isRejected) alarms++;
}
console.log(`${paths.length} real files checked for damage, ${alarms} false alarms.`);
process.exitCode = Number(alarms > 0);
