// Runs the named suites, each in a Mocha of its own, and ends with one line that counts them all.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';

const mocha = createRequire(import.meta.url).resolve('mocha/bin/mocha.js');
const own = (...args) => ({ cwd: '.', args: ['--config', 'test/mocharc.json', ...args] });
const example = (name) => ({ cwd: `examples/${name}`, args: [] });

const SUITES = {
  unit: [own('packages/*/test/**/*.test.ts')],
  e2e: [own('test/**/*.test.ts', '--ignore', 'test/install/**')],
  examples: [example('shop'), example('worker'), example('python-service')],
  // Installs from the registry, so it is not part of `npm test`.
  install: [own('test/install/*.test.ts')],
};

const names = process.argv.slice(2);
const unknown = names.find((name) => !Object.hasOwn(SUITES, name));
if (unknown !== undefined || names.length === 0) {
  console.error(`Name one or more suites: ${Object.keys(SUITES).join(', ')}`);
  process.exit(2);
}

const total = { passing: 0, failing: 0, pending: 0 };
for (const { cwd, args } of names.flatMap((name) => SUITES[name])) {
  const child = spawn(process.execPath, [mocha, '--no-color', ...args], { cwd, stdio: ['ignore', 'pipe', 'inherit'] });
  let output = '';
  child.stdout.setEncoding('utf8').on('data', (text) => {
    output += text;
    process.stdout.write(text);
  });
  const [code] = await once(child, 'close');
  // The first summary: a failure below it may quote the summary of a Mocha that the test ran.
  const [, passing = 0, pending = 0, failing = 0] =
    /^ {2}(\d+) passing.*\n(?: {2}(\d+) pending\n)?(?: {2}(\d+) failing)?/m.exec(output) ?? [];
  total.passing += Number(passing);
  total.pending += Number(pending);
  // A run that crashed has failed, whatever it printed.
  total.failing += Math.max(Number(failing), code === 0 ? 0 : 1);
}

console.log(`${total.passing} passed, ${total.failing} failed${total.pending > 0 ? `, ${total.pending} skipped` : ''}`);
process.exitCode = total.failing > 0 ? 1 : 0;
