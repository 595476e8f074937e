import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openCli } from '../support/cli.ts';
import { noise, otherVolume, writeTree } from '../support/scratch.ts';

// Not the trash off Windows, where a test would leave a trash folder at the top of the second volume.
test.each(['quarantine', 'delete', ...(process.platform === 'win32' ? ['trash'] : [])])(
  '%s removes copies from two volumes in one clean-up, and undo brings both back',
  async (action) => {
    const [cli, other] = [openCli(), otherVolume()];
    const [one, two] = [noise(1, 200_000), noise(2, 200_000)];
    writeTree(cli.cwd, { 'keep/one.jpg': one, 'old/two.jpg': two });
    writeTree(other, { 'keep/two.jpg': two, 'old/one.jpg': one });
    expect(fs.statSync(other).dev).not.toBe(fs.statSync(cli.cwd).dev);
    const [keepers, copies] = [
      [join(cli.cwd, 'keep/one.jpg'), join(other, 'keep/two.jpg')],
      [join(other, 'old/one.jpg'), join(cli.cwd, 'old/two.jpg')],
    ];
    const protect = [cli.cwd, other].flatMap((root) => ['--protect', join(root, 'keep')]);
    await cli.run('scan', cli.cwd, other, ...protect, '--output', 'report.json');

    const { cleanup } = await cli.json('clean', 'report.json', '--action', action, '--yes');
    expect(cleanup).toMatchObject({ files: 2, refused: 0 });
    expect([...keepers, ...copies].map((path) => fs.existsSync(path))).toEqual([true, true, false, false]);

    expect(await cli.json('undo')).toMatchObject({ files: 2, refused: [] });
    expect(copies.map((path) => fs.readFileSync(path))).toEqual([one, two]);
  },
);
