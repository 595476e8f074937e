/** Ends a run with the line and the cause of each failure, for readers who get only the end of a log. */
import { relative } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Reporter, TestCase, TestResult } from '@playwright/test/reporter';

const MOST_CHARACTERS = 400;

export default class Recap implements Reporter {
  #lines: string[] = [];

  onTestEnd(test: TestCase, { errors }: TestResult): void {
    for (const { location = test.location, message = '' } of errors) {
      const cause = stripVTControlCharacters(message).replace(/\s+/g, ' ').slice(0, MOST_CHARACTERS);
      this.#lines.push(`Failed at ${relative('.', location.file)}:${location.line}: ${cause}`);
    }
  }

  onEnd(): void {
    for (const line of this.#lines) console.log(line);
  }
}
