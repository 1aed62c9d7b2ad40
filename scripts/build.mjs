// Runs turbo with its telemetry and update check off. A script, because `NAME=value turbo` does not work on Windows.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';

const turbo = createRequire(import.meta.url).resolve('turbo/bin/turbo');
const env = { ...process.env, TURBO_TELEMETRY_DISABLED: '1', TURBO_NO_UPDATE_NOTIFIER: '1', DO_NOT_TRACK: '1' };
// All output goes to stderr, because `npm pack --json` runs this and its stdout is read by programs.
const { status } = spawnSync(process.execPath, [turbo, 'run', 'build', '--cache-dir=.turbo'], {
  env,
  stdio: ['ignore', 2, 2],
});
process.exitCode = status ?? 1;
