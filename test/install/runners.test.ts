import {
  checkCommon,
  checkConcurrent,
  checkLate,
  checkMatchers,
  checkNodeTest,
  checkVitest,
  checkVitestPools,
} from '../runners/expected';
import { writeFiles } from '../support/project';
import { API, fixture, install, MINUTES, NODE_TYPES, typeCheck } from './support';

// docs/compatibility.md has this list: the oldest releases that are supported, and the newest.
const COMBINATIONS = [
  { node: 20, api: '1.9', vitest: '4.1.4', jest: '30.2.0' },
  { node: 24, api: '1.10', vitest: '5.1.2', jest: '30.5.2' },
];

/** The one line of set-up, and otherwise each runner's defaults. */
const files = {
  'vitest.config.mjs': "export default { test: { setupFiles: ['otel-expect/vitest'] } };",
  'jest.config.json': '{ "setupFilesAfterEnv": ["otel-expect/jest"] }',
};

for (const { node, api, vitest, jest } of COMBINATIONS) {
  describe(`other runners: Node ${node}, api ${api}, Vitest ${vitest}, Jest ${jest}`, function () {
    this.timeout(5 * MINUTES);
    let project;
    let where;

    before(async () => {
      const runners = [`vitest@${vitest}`, `jest@${jest}`, `@jest/globals@${jest}`, '@types/jest@30.0.0'];
      project = await install({ node, packages: [...API[api], ...runners, 'chai@6.3.0', NODE_TYPES[node]] });
      where = { dir: project.dir, node: project.node, files };
    });

    for (const runner of ['vitest', 'jest', 'node:test']) {
      it(`gives the same results under ${runner}`, async () => {
        await checkCommon(runner, where);
        await checkLate(runner, where);
        await checkConcurrent(runner, where);
        if (runner === 'node:test') await checkNodeTest(where);
        else await checkMatchers(runner, where);
      });
    }

    it("copes with Vitest's own forms and pools", async () => {
      await checkVitest(where);
      await checkVitestPools(where);
    });

    const TYPED = {
      'vitest.mts': ["import { expect } from 'vitest'; import 'otel-expect/vitest';", ['node']],
      'vitest.cts': ["import { expect } from 'vitest'; import 'otel-expect/vitest';", ['node']],
      'jest-globals.cts': ["import { expect } from '@jest/globals'; import 'otel-expect/jest';", ['node']],
      'types-jest.cts': ["import 'otel-expect/jest';", ['node', 'jest']],
    };
    for (const [file, [head, types]] of Object.entries(TYPED)) {
      it(`types the matchers in ${file}`, async () => {
        writeFiles(project.dir, { [file]: `${head}\n${fixture('matchers.ts')}` });

        await typeCheck(project, [file], { types });
      });
    }
  });
}
