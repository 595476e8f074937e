/** Without timings, vitest starts the largest files first. These are small, and would keep one core busy at the end. */
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const LONGEST = /(change\/faults|drives\/same-file|scripts\/install)\.test\.ts$/;

export class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isLong = ({ moduleId }: TestSpecification) => Number(LONGEST.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isLong(b) - isLong(a));
  }
}
