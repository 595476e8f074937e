import { Option } from 'commander';
import { message } from '../../shared/messages/message.ts';
import { STRICTNESS } from '../../shared/scan.ts';

export function strictnessOption(description: string): Option {
  return new Option('--strictness <level>', description).choices(STRICTNESS.map(({ name }) => name));
}

export const strictnessOf = (level: string): number => STRICTNESS.findIndex(({ name }) => name === level);

export const STRICTNESS_HELP = `
Look-alikes at each --strictness:
${STRICTNESS.map(({ name }) => `  ${name.padEnd(14)}${message(`strictness.${name}.finds`)}`).join('\n')}
`;
