/** Keeps every core busy to the end. Without timings, vitest starts the largest files first, and shards them by a hash. */
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** These are small, and each takes about as long as twenty others. */
const LONGEST = /(change\/faults|drives\/same-file|scripts\/install)\.test\.ts$/;

const weightOf = ({ moduleId }: TestSpecification) => (LONGEST.test(moduleId) ? 20 : 1);

export class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    return (await super.sort(files)).sort((a, b) => weightOf(b) - weightOf(a));
  }

  override async shard(files: TestSpecification[]): Promise<TestSpecification[]> {
    const { index, count } = this.ctx.config.shard!;
    const loads = new Array<number>(count).fill(0);
    return files
      .toSorted((a, b) => weightOf(b) - weightOf(a) || (a.moduleId < b.moduleId ? -1 : 1))
      .filter((file) => {
        const lightest = loads.indexOf(Math.min(...loads));
        loads[lightest]! += weightOf(file);
        return lightest === index - 1;
      });
  }
}
