// Runs the suite that waits and isolates 200 times, or as often as the argument says, with every core kept busy.
import { spawn, spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';

const { resolve } = createRequire(import.meta.url);
const runs = Number(process.argv[2] ?? 200);
const args = [
  resolve('mocha/bin/mocha.js'),
  '--require',
  'otel-expect/mocha',
  resolve('../test/mocha/fixtures/steady.js'),
];

// Each spinner stops by itself once this process is gone.
const spin = `while (process.ppid === ${process.pid});`;
const load = Array.from({ length: availableParallelism() }, () =>
  spawn(process.execPath, ['-e', spin], { stdio: 'ignore' }),
);

let failed = 0;
for (let run = 0; run < runs; run++) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  if (status === 0) continue;
  failed++;
  console.error(stdout, stderr);
}
for (const spinner of load) spinner.kill();
console.log(`${runs - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
