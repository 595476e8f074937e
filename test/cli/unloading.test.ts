import { expect, test } from 'vitest';
import { openCli } from '../support/cli.ts';
import { writeTree } from '../support/scratch.ts';

const hasGlibc = 'glibcVersionRuntime' in process.report.getReport().header;

test.runIf(hasGlibc)("BLAKE3 outlives the threads that hash, as glibc's loader tells", async () => {
  const cli = openCli();
  writeTree(cli.cwd, { 'a.jpg': 'same', 'b.jpg': 'same' });
  for (const words of ['scan . -o r.json', 'clean r.json --yes --action quarantine']) {
    const { status, stderr } = await cli.shell(`LD_DEBUG=files twinsift ${words}`);
    expect(status, words).toBe(0);
    const count = (verb) => stderr.match(new RegExp(`${verb} file=.*blake\\S*\\.node`, 'g'))?.length ?? 0;
    expect(count('opening') - count('closing'), words).toBe(1);
  }
});
