import fs from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { openSite } from '../../support/cleaning.ts';
import { newDrive, sh, testOnDrives } from '../../support/drives.ts';
import { scratch } from '../../support/scratch.ts';

const PAIR = [['a.jpg', 'old/b.jpg']];

function onXfs() {
  const folder = scratch();
  newDrive(folder, 'disk', 'xfs').plugIn(join(folder, 'library'));
  const site = openSite(folder, { 'a.jpg': 'one', 'old/b.jpg': 'one' });
  const [keeper, copy] = PAIR[0].map(site.at);
  const access = () => [sh('getfacl', '-pn', copy), sh('getfattr', '--absolute-names', '-d', copy)];
  return { site, keeper, copy, access };
}

const cases = (['reflink', 'delete', 'quarantine'] as const).flatMap((action) =>
  ['u:1234:rw,g::-', 'none'].map((acl) => ({ action, acl })),
);

testOnDrives.each(cases)(
  '$action and undo keep tags and the ACL ($acl), and inherit none',
  ({ action, acl }) => {
    const { site, copy, access } = onXfs();
    sh('setfattr', '-n', 'user.xdg.tags', '-v', 'red', copy);
    fs.chmodSync(copy, 0o640);
    if (acl !== 'none') sh('setfacl', '-m', acl, copy);
    sh('setfacl', '-d', '-m', 'u:4321:rw', site.at('old'));
    const before = access();
    expect(site.clean(PAIR, action).files).toBe(1);
    if (action === 'reflink') expect(access()).toEqual(before);
    if (action === 'quarantine') expect(site.empty().files).toBe(1);
    expect(site.undo().files).toBe(1);
    expect(access()).toEqual(before);
  },
);

testOnDrives.each(['delete', 'hardlink'] as const)(
  'the plan of %s names a tag that the keeper lacks',
  (action) => {
    const { site, keeper, copy, access } = onXfs();
    sh('setfattr', '-n', 'user.xdg.tags', '-v', 'red', copy);
    for (const file of [keeper, copy]) sh('setfattr', '-n', 'user.shared', '-v', 'yes', file);
    const before = access();
    const plan = site.plan(site.marks(PAIR), action);
    expect(plan.rounds[0][0][0].warnings).toEqual([
      { code: 'attributes', text: 'the copy to keep lacks its attribute user.xdg.tags' },
    ]);
    expect(site.carryOut(plan).files).toBe(1);
    site.undo();
    expect(access()).toEqual(before);
  },
);

testOnDrives.each([
  ['mode', 'chmod', 'o+w'],
  ['owner', 'chown', '1234'],
  ['ACL', 'setfacl', '-m', 'u:1234:r'],
])("no hard link is made where the keeper's %s would open the copy to more people", (_, program, ...args) => {
  const { site, keeper, access } = onXfs();
  const before = access();
  const early = site.plan(site.marks(PAIR), 'hardlink');
  sh(program, ...args, keeper);
  expect(site.plan(site.marks(PAIR), 'hardlink').refused[0].reason).toMatch(/open it to more people/);
  expect(site.carryOut(early)).toMatchObject({ files: 0, refused: 1 });
  expect(access()).toEqual(before);
  expect(fs.readdirSync(site.at('old'))).toEqual(['b.jpg']);
});
