/** Names each test that was left out, under its cause. */
import type { Reporter, TestCase, TestModule, Vitest } from 'vitest/node';

const OWN_CONDITION = 'its own skipIf or runIf, which gives no cause (see test/support/needs.ts)';

const nameOf = (test: TestCase) => `${test.module.relativeModuleId} > ${test.fullName}`;

export class LeftOutReporter implements Reporter {
  private pattern: RegExp | undefined;

  onInit({ config }: Vitest): void {
    this.pattern = config.testNamePattern;
  }

  onTestRunEnd(modules: readonly TestModule[]): void {
    const tests = modules.flatMap((module) => [...module.children.allTests()]);
    const byCause = Map.groupBy(tests, (test) => {
      const result = test.result();
      if (result.state !== 'skipped') return undefined;
      // With -t, those that were not asked for count as skipped too.
      return result.note ?? (this.pattern ? undefined : OWN_CONDITION);
    });
    for (const [cause, leftOut] of byCause) {
      if (!cause) continue;
      console.log(`NOT RUN (${leftOut.length}), because ${cause}:`);
      console.log(leftOut.map((test) => `  ${nameOf(test)}`).join('\n'));
    }
  }
}
