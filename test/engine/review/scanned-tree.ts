import fs from 'node:fs';
import { dirname } from 'node:path';
import { plannedFiles } from '../../../electron/engine/change/plan.ts';
import { applyCleanups } from '../../../electron/engine/jobs/review/apply-cleanups.ts';
import { markFiles } from '../../../electron/engine/jobs/review/marking.ts';
import { readMarks } from '../../../electron/engine/jobs/window/clean.ts';
import { renderJson } from '../../../electron/engine/report/scan/data.ts';
import { readResult } from '../../../electron/engine/store/scans/results.ts';
import { openSite } from '../../support/cleaning.ts';
import { openEngine } from '../../support/scanning.ts';
import { scratch, writeTree } from '../../support/scratch.ts';
import { nameBelow } from '../../support/slashes.ts';
import { worded } from '../../support/worded.ts';

/** Each file is a second newer than the one before it. */
export function library(tree) {
  const site = openSite(scratch());
  writeTree(site.root, tree);
  Object.keys(tree).forEach((name, index) => fs.utimesSync(site.at(name), 1e9, 1e9 + index));
  const engine = openEngine(site.root, site.dataDir);
  const nameOf = ({ path }) => nameBelow(site.root, path);
  let scanId;
  const files = () => engine.read(scanId).groups.flatMap((group) => group.files);
  const file = (name) => files().find((one) => nameOf(one) === name);
  const marked = () =>
    files()
      .filter(({ keep }) => !keep)
      .map(nameOf)
      .sort();
  const mark = (scope, wanted = true) => worded(markFiles(engine.library, { scope, marked: wanted }));
  function upToDate() {
    applyCleanups(engine.library, scanId);
    return engine.library;
  }
  const plan = (action = 'quarantine', marks = readMarks(upToDate(), scanId)) => site.plan(marks, action);
  return {
    ...{ site, engine, file, marked, mark, plan, at: site.at, scanId: () => scanId },
    async scan(options = {}) {
      scanId = (await engine.scan(options)).id;
      return marked();
    },
    link(name, target) {
      fs.mkdirSync(dirname(site.at(name)), { recursive: true });
      fs.symlinkSync(target, site.at(name));
    },
    markAll: (wanted = true, more = {}) =>
      mark({ query: { scanId, match: null, kind: null, search: '', sort: 'saving', ...more } }, wanted),
    clean: () => site.carryOut(plan()),
    warnings: (made = plan()) =>
      worded(plannedFiles(made)).flatMap(
        (step) => step.warnings?.map(({ code, text }) => `${nameOf(step)} ${code}: ${text}`) ?? [],
      ),
    report: (render = renderJson) => [...render(readResult(upToDate(), scanId))].join(''),
  };
}
