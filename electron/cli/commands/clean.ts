import { Option, type Command } from 'commander';
import { ACTIONS } from '../../../shared/clean.ts';
import type { CleanFlags } from '../cleaning.ts';
import { collectProtected, parsePath } from '../option-values.ts';
import { plainFormatOption } from '../output.ts';

const HELP = `
Examples:
  twinsift scan ~/Pictures --output review.csv    Then edit the keep column, if you like
  twinsift clean review.csv --dry-run
  twinsift clean review.csv --action quarantine
  twinsift report --format json | twinsift clean - --yes

Only files with keep set to false are removed. Each is checked against the copy that stays,
right before it goes. \`twinsift undo\` brings them back.`;

export function addClean(program: Command): void {
  program
    .command('clean')
    .description('remove the copies that a report marks')
    .argument('<report>', 'a JSON or CSV report, or - for standard input', parsePath)
    .addOption(new Option('--action <action>', 'what to do with them').choices(ACTIONS).default('trash'))
    .option('-n, --dry-run', 'show the plan and change nothing')
    .option('-y, --yes', 'go ahead without asking')
    .option('--remove-empty-folders', 'also remove folders that this leaves empty')
    .option('--no-merge', "do not carry a copy's stars, keywords and the like to the keeper's sidecar")
    .option('--protect <dir>', 'change nothing in this folder (repeatable)', collectProtected)
    .addOption(plainFormatOption())
    .addHelpText('after', HELP)
    .action(async (source: string, flags: CleanFlags, command: Command) =>
      (await import('../cleaning.ts')).clean(source, flags, command),
    );
}
