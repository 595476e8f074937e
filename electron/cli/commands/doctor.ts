import type { Command } from 'commander';
import { diagnosisText, isHealthy } from '../../../shared/diagnosis.ts';
import { reason } from '../../../shared/reason.ts';
import * as engine from '../../engine/api.ts';
import { EXIT_FAILED } from '../exit.ts';
import { callerOf, watcher } from '../job.ts';
import { parsePath } from '../option-values.ts';
import { plainFormatOption, print, type PlainFormat } from '../output.ts';

const HELP = `
Examples:
  twinsift doctor
  twinsift doctor /mnt/photos

Each action and its undo are tried on a scratch file, which is removed again. The output names none of your files.`;

export function addDoctor(program: Command): void {
  program
    .command('doctor')
    .description('try this system out, and print what a bug report needs')
    .argument('[dir]', 'where to try the actions (default: your home folder)', parsePath)
    .addOption(plainFormatOption())
    .addHelpText('after', HELP)
    .action(async (folder: string | undefined, { format }: { format: PlainFormat }, command: Command) => {
      const diagnosis = await watcher(reason('cancelled'))(({ control }) =>
        engine.diagnose(callerOf(command), folder, control),
      );
      if (!isHealthy(diagnosis)) process.exitCode = EXIT_FAILED;
      await print([format === 'json' ? await engine.cleanupJson(diagnosis) : diagnosisText(diagnosis)]);
    });
}
