import { appendFileSync } from 'node:fs';
import { DefaultReporter, type TestCase, type TestModule } from 'vitest/node';

const SLOWEST = 3;

/**
 * Prints failures in full, and otherwise only a summary that ends in the counts. `.ci/run` adds up
 * the counts of its runs from the file that TEST_COUNTS names, and wants to know what was skipped.
 */
export default class Summary extends DefaultReporter {
  protected override printTestModule(module: TestModule): void {
    if (module.state() === 'failed') super.printTestModule(module);
  }

  protected override printTestCase(state: ReturnType<TestModule['state']>, test: TestCase): void {
    if (test.result().state === 'failed') super.printTestCase(state, test);
  }

  override onTestRunEnd(...ended: Parameters<DefaultReporter['onTestRunEnd']>): void {
    super.onTestRunEnd(...ended);
    const [modules, unhandledErrors] = ended;
    const tests = (state: 'passed' | 'failed' | 'skipped') =>
      modules.flatMap(({ children }) => [...children.allTests(state)]);
    // A file that does not load, or a hook that throws, fails no test.
    const broken = modules
      .flatMap((module) => [module, ...module.children.allSuites()])
      .filter((suite) => suite.errors().length > 0);
    const failed = tests('failed').length + broken.length + unhandledErrors.length;
    const skipped = tests('skipped');
    const counts = `${tests('passed').length} passed, ${failed} failed, ${skipped.length} skipped`;

    if (modules.length > SLOWEST) this.log(`Slowest: ${slowestOf(modules).join(', ')}`);
    if (process.env.TEST_COUNTS) {
      appendFileSync(process.env.TEST_COUNTS, `${counts}\n`);
      for (const test of skipped) {
        this.log(`Skipped in ${test.module.relativeModuleId}: ${test.fullName}`);
      }
    }
    this.log(counts);
  }
}

function slowestOf(modules: readonly TestModule[]): string[] {
  const seconds = (module: TestModule) => module.diagnostic().duration / 1000;
  return modules
    .toSorted((a, b) => seconds(b) - seconds(a))
    .slice(0, SLOWEST)
    .map((module) => `${module.relativeModuleId} (${Math.round(seconds(module))} s)`);
}
