import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { mocha, project } from '../support/project';

const fixtures = join(__dirname, 'fixtures');

/** A project with every fixture, and these files besides. */
export function fixtureProject(files = {}) {
  const all = readdirSync(fixtures).map((name) => [name, readFileSync(join(fixtures, name), 'utf8')]);
  return project({ ...Object.fromEntries(all), ...files });
}

/** Runs Mocha, and gives the titles of what passed and was skipped, and each failure's message by title. */
export async function outcomes(args: string[], { files = {}, env = {} } = {}) {
  const { code, stdout, stderr } = await mocha(fixtureProject(files), ['--reporter', 'json', ...args], env);
  expect(stdout, stderr).to.match(/^\{/);
  const report = JSON.parse(stdout);
  const titles = (list) => list.map(({ title }) => title);
  const failures = Object.fromEntries(
    report.failures.map(({ title, err }) => [title.replace(/ (for|in) ".*/, ''), err.message]),
  );
  expect(Object.keys(failures), 'each failure is reported once').to.have.length(report.stats.failures);
  expect(code).to.equal(report.stats.failures);
  return { passed: titles(report.passes), skipped: titles(report.pending), failures, stderr };
}

/** For a fixture whose own assertions are the test. */
export async function allPass(count, args: string[], options?) {
  const result = await outcomes(args, options);
  expect(result.failures).to.eql({});
  expect(result.passed).to.have.length(count);
  return result;
}

export const MODES = { serial: [], parallel: ['--parallel', '--jobs', '2', 'neighbour.js'] };
