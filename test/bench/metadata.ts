/** What reading metadata adds to a look-alike scan in which every photo is in a group, and every file has a sidecar. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { openLibrary } from '../../electron/engine/store/library.ts';
import { put } from './libraries.ts';
import { race } from './measure.ts';
import { realFiles } from './real-media.ts';
import { scanSimilar } from './scoring.ts';
import { atMost, note } from './verdicts.ts';
import { inWorkspace, settle } from './workspace.ts';

const XMP = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:xmp="http://ns.adobe.com/xap/1.0/" xmp:Rating="4"/></rdf:RDF></x:xmpmeta>`;
const TAKEOUT = JSON.stringify({ description: 'The lake', photoTakenTime: { timestamp: '1442404800' } });

export async function run(): Promise<void> {
  await inWorkspace(2e8, async (folder) => {
    const [root, dataDir] = [join(folder, 'photos'), join(folder, 'data')];
    for (const [index, photo] of realFiles('camera/*').entries()) {
      put(join(root, `${index}-original.jpg`), readFileSync(photo));
      put(join(root, `${index}-original.jpg.xmp`), Buffer.from(XMP));
      put(join(root, `${index}-copy.jpg`), await sharp(photo).resize(1280).keepMetadata().toBuffer());
      put(join(root, `${index}-copy.jpg.json`), Buffer.from(TAKEOUT));
    }
    settle(folder);
    const scan = () => scanSimilar(folder, root, dataDir).seconds;
    const first = scan();
    function withoutMetadata(): number {
      const library = openLibrary(dataDir, console.error);
      const forget = library.db.prepare(
        "DELETE FROM facts WHERE kind LIKE 'metadata %' OR kind LIKE 'sidecar %'",
      );
      assert.ok(forget.run().changes > 100);
      library.close();
      return scan();
    }
    const rescans = race({ 'a rescan': scan, 'one that reads the metadata again': withoutMetadata });
    note('seconds', { 'a first scan': first, ...rescans });
    const added = rescans['one that reads the metadata again'] - rescans['a rescan'];
    atMost('metadata adds', (100 * added) / (first - added), 10, '%');
  });
}
