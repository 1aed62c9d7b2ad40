import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { emptyProject, root, run } from '../support/project';

export const MINUTES = 60_000;

export const fixture = (name) => readFileSync(join(__dirname, 'fixtures', name), 'utf8');
export const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

function once<T>(make: () => T): () => T {
  let made: [T] | undefined;
  return () => {
    made ??= [make()];
    return made[0];
  };
}

const node24 = once(
  () => process.env.NODE24 ?? execFileSync('bash', [join(root, '.ci/node24.sh')], { encoding: 'utf8' }).trim(),
);

/** The running Node where it is the wanted one. `NODE20` and `NODE24` name others. */
export function nodeOf(major: 20 | 24) {
  if (process.versions.node.startsWith(`${major}.`)) return process.execPath;
  const node = major === 24 ? node24() : process.env.NODE20;
  if (node === undefined) throw new Error('Run the install check on Node 20, or set NODE20 to the path of one');
  expect(execFileSync(node, ['--version'], { encoding: 'utf8' })).to.match(new RegExp(`^v${major}\\.`));
  return node;
}

/** Runs commands in a folder as its owner would: with this Node, that folder's programs, and none of the checkout's. */
export function shell(dir, node = process.execPath) {
  const others = (process.env.PATH ?? '').split(delimiter).filter((path) => !path.includes('node_modules/.bin'));
  const env = {
    PATH: [join(dir, 'node_modules/.bin'), dirname(node), ...others].join(delimiter),
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_update_notifier: 'false',
    // A NodeSDK would otherwise export to its default endpoint.
    OTEL_LOGS_EXPORTER: 'none',
    OTEL_METRICS_EXPORTER: 'none',
    OTEL_TRACES_EXPORTER: 'none',
  };
  const attempt = (command, args: string[] = [], more = {}) =>
    run(command, args, { cwd: dir, env: { ...env, ...more } });
  async function succeed(command, args: string[] = [], more = {}) {
    const result = await attempt(command, args, more);
    expect(result.code, `${command} ${args.join(' ')}\n${result.output}\n`).to.equal(0);
    return result;
  }
  return { dir, node, attempt, succeed };
}

export const bin = (name) => join(root, 'node_modules/.bin', name);

/** Packs a folder of the checkout. Gives the tarball's path and the files in it. */
export async function pack(folder) {
  const dir = emptyProject();
  const { stdout } = await shell(join(root, folder)).succeed('npm', ['pack', '--json', `--pack-destination=${dir}`]);
  const [{ filename, files }] = Object.values<{ filename: string; files: { path: string }[] }>(JSON.parse(stdout));
  return { tarball: join(dir, filename), files: files.map(({ path }) => path) };
}

export const umbrella = once(() => pack('.'));

const pnpm = once(async () => {
  const tools = shell(emptyProject({ 'package.json': '{}' }), nodeOf(24));
  await tools.succeed('npm', ['install', 'pnpm@12.30.1']);
  return join(tools.dir, 'node_modules/.bin/pnpm');
});

/** A new project that has installed these packages and, `from` a "tarball" or "git", otel-expect. */
export async function install({ node, from = 'tarball', manager = 'npm', type = 'commonjs', packages }) {
  const project = shell(emptyProject({ 'package.json': JSON.stringify({ private: true, type }) }), nodeOf(node));
  const ours = from === 'git' ? `git+${pathToFileURL(root)}` : (await umbrella()).tarball;
  if (manager === 'npm') await project.succeed('npm', ['install', ...packages, ours]);
  else {
    const { stdout: registry } = await project.succeed('npm', ['config', 'get', 'registry']);
    const options = ['--config.hoist=false', '--config.update-notifier=false', `--registry=${registry.trim()}`];
    await project.succeed(await pnpm(), ['add', ...options, '--ignore-scripts', ...packages, ours]);
  }
  return project;
}

/** Checks these files, and every declaration file that they reach. */
export function typeCheck(project, files, { types = ['node'], module = 'node20', skipLibCheck = false } = {}) {
  const options = ['--noEmit', '--strict', '--ignoreConfig', '--target', 'es2022', '--module', module];
  return project.succeed(bin('tsc'), [
    ...options,
    '--skipLibCheck',
    `${skipLibCheck}`,
    '--types',
    types.join(),
    ...files,
  ]);
}

const otel = (packages) => packages.map((name) => `@opentelemetry/${name}`);
const sdk = (version) => ['resources', 'sdk-metrics', 'sdk-trace'].map((name) => `${name}@${version}`);

export const API = {
  '1.9': otel(['api@1.9.1', 'api-logs@0.223.3']),
  '1.10': otel(['api@1.10.0']),
};

export const SDK = {
  2: [
    ...otel([...sdk('2.12.2'), 'sdk-logs@0.223.3', 'sdk-node@0.223.3', 'instrumentation-pino@0.69.0']),
    'pino@10.4.0',
  ],
  3: [...otel([...sdk('3.1.2'), 'sdk-logs@3.1.2', 'sdk-node@0.302.0', 'instrumentation-pino@0.71.0']), 'pino@10.4.0'],
};

export const NODE_TYPES = { 20: '@types/node@20', 24: '@types/node@24' };
