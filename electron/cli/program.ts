import { existsSync } from 'node:fs';
import { Command } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { reason } from '../../shared/reason.ts';
import { recoverCleanups } from '../engine/api.ts';
import { BadCall, reasonOf } from '../engine/base/errors.ts';
import { readArguments } from './arguments.ts';
import { addCatalog } from './commands/catalog.ts';
import { addCheck } from './commands/check.ts';
import { addClean } from './commands/clean.ts';
import { addDoctor } from './commands/doctor.ts';
import { addFind } from './commands/find.ts';
import { addFolders } from './commands/folders.ts';
import { addGather } from './commands/gather.ts';
import { addHistory, addQuarantine, addUndo } from './commands/history.ts';
import { addInspect } from './commands/inspect.ts';
import { addMissing } from './commands/missing.ts';
import { addReport } from './commands/report.ts';
import { addScan } from './commands/scan.ts';
import { endWith, tell } from './exit.ts';
import { callerOf } from './job.ts';
import { applyLanguage } from './language.ts';
import { parsePath } from './option-values.ts';

const HELP = `
Examples:
  twinsift scan ~/Pictures /mnt/backup        List the exact copies
  twinsift report --output duplicates.html    Save the latest scan as a web page
  twinsift report --output duplicates.csv     Save it as a spreadsheet, to edit or clean from
  twinsift clean duplicates.csv               Move the marked copies to the ${process.platform === 'win32' ? 'Recycle Bin' : 'trash'}, after asking
  twinsift undo                               Bring them back
  twinsift inspect photo.heic                 Show a file's format, size and hashes
  twinsift missing /media/card --in ~/Photos  List what is not backed up
  twinsift gather old.zip --into ~/Photos     Copy in what the library lacks
  twinsift check ~/Photos --repair            Find damaged files, and repair them from copies
  twinsift scan --help                        Every option of a command

Exit status: 0 done, 1 refused or failed, 2 a bad call with nothing done, 130 stopped by Ctrl-C.`;

/** A failure here must not stop a command that only reads. */
async function recoverAtStart(command: Command): Promise<void> {
  try {
    await recoverCleanups(callerOf(command));
  } catch (error) {
    tell(reason('cannot-recover', { reason: reasonOf(error) }));
  }
}

const program = new Command('twinsift')
  .description('Finds duplicate photos, videos and music, and removes them safely.')
  .version(manifest.version, '-V, --version', 'show the version')
  .option(
    '--data-dir <dir>',
    'where scans, hashes and history are kept (or set TWINSIFT_DATA_DIR)',
    parsePath,
  )
  .option(
    '--language <code>',
    'the language of text and HTML; JSON, CSV and fdupes stay English (default: en)',
  )
  .helpOption('-h, --help', 'show this help')
  .helpCommand('help [command]', "show a command's help")
  .configureHelp({ showGlobalOptions: true })
  .configureOutput({
    outputError(text) {
      const line = text
        .trim()
        .replace(/^error: /, '')
        .replace('\n(Did', ' (did');
      const [, typed = ''] = /^unknown command '(.*)'/s.exec(line) ?? [];
      throw new BadCall(
        existsSync(typed)
          ? reason('path-without-command', { path: typed })
          : reason('unexpected', { text: line }),
      );
    },
  })
  .exitOverride()
  .hook('preAction', (_program, command) => recoverAtStart(command))
  .addHelpText('after', HELP);

for (const addCommand of [
  addScan,
  addReport,
  addFolders,
  addInspect,
  addClean,
  addHistory,
  addUndo,
  addQuarantine,
  addGather,
  addCheck,
  addMissing,
  addCatalog,
  addFind,
  addDoctor,
])
  addCommand(program);

// Help and warnings have no one to tell when their reader has gone. Results are checked as they are written.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

Promise.resolve()
  .then(async () => {
    const words = readArguments();
    await applyLanguage(words);
    await program.parseAsync(words, { from: 'user' });
  })
  .catch(endWith);
