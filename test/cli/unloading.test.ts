import { expect, test } from 'vitest';
import { openCli } from '../support/cli.ts';
import { needs } from '../support/needs.ts';
import { writeTree } from '../support/scratch.ts';

test("BLAKE3 outlives the threads that hash, as glibc's loader tells", async () => {
  needs('glibc');
  const cli = openCli();
  writeTree(cli.cwd, { 'a.jpg': 'same', 'b.jpg': 'same' });
  for (const words of ['scan . -o r.json', 'clean r.json --yes --action quarantine']) {
    const { status, stderr } = await cli.shell(`LD_DEBUG=files twinsift ${words}`);
    expect(status, words).toBe(0);
    // Opened by the main thread, then by the one that hashes, whose closing leaves it held.
    expect(stderr.match(/(?<=blake\S*\.node.*direct_opencount=)\d+/g), words).toEqual(['1', '2', '1']);
  }
});
