import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

export const root = resolve(__dirname, '../..');

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'otel-expect-')));
process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));

export function writeFiles(dir, files) {
  for (const [name, text] of Object.entries<string>(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), text);
  }
}

/** A new folder with these files, outside the checkout. It is removed when the tests end. */
export function emptyProject(files = {}) {
  const dir = mkdtempSync(join(scratch, 'project-'));
  writeFiles(dir, files);
  return dir;
}

/** A project that sees the built `otel-expect` and the checkout's other packages, with the one line of set-up. */
export function project(files) {
  const dir = emptyProject({ 'package.json': '{}', '.mocharc.json': '{ "require": ["otel-expect/mocha"] }', ...files });
  symlinkSync(join(root, 'node_modules'), join(dir, 'node_modules'), 'junction');
  return dir;
}

/** Starts a program without the settings of the run that starts it. `output` grows; `ended` resolves at the exit. */
export function start(command, args, { cwd, env = {} }) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(OTEL_|LOG_LEVEL$|FORCE_COLOR$|NODE_TEST)/.test(name),
  );
  const child = spawn(command, args, { cwd, env: { ...Object.fromEntries(inherited), NO_COLOR: '1', ...env } });
  const seen = { stdout: '', stderr: '', output: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      seen[name] += text;
      seen.output += text;
    });
  }
  const ended = new Promise<typeof seen & { code: number | null }>((done, fail) => {
    child.on('error', fail).on('close', (code) => done({ ...seen, code }));
  });
  return { child, seen, ended };
}

export const run = (command, args, options) => start(command, args, options).ended;

export const mochaBin = join(root, 'node_modules/mocha/bin/mocha.js');

/** Runs real Mocha in a project, and reads the counts from its summary. */
export async function mocha(cwd, args: string[] = [], env = {}) {
  const result = await run(process.execPath, [mochaBin, ...args], { cwd, env });
  const count = (word) => Number(new RegExp(`^ {2}(\\d+) ${word}`, 'm').exec(result.stdout)?.[1] ?? 0);
  return { ...result, passing: count('passing'), failing: count('failing'), pending: count('pending') };
}

/** What strict `tsc` has to say about a project's TypeScript files. */
export async function typeCheck(cwd) {
  const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', types: ['node', 'mocha'] };
  writeFiles(cwd, { 'tsconfig.json': JSON.stringify({ compilerOptions }) });
  return (await run(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '-p', '.'], { cwd })).output;
}
