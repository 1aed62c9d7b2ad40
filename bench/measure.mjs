import { performance } from 'node:perf_hooks';

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Milliseconds that `work` takes. No collection is forced first: that throws compiled code away, which swamps short work. */
export async function time(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Bytes of heap that stay in use while the result of `work` is held. */
export async function retained(work) {
  globalThis.gc();
  const before = process.memoryUsage().heapUsed;
  const held = [await work()];
  globalThis.gc();
  const bytes = process.memoryUsage().heapUsed - before;
  held.pop();
  return bytes;
}

const FORMATS = {
  ms: (value) => `${value.toPrecision(3).replace(/.*e.*/, Math.round(value))} ms`,
  bytes: (value) => `${(value / 2 ** 20).toFixed(1)} MiB`,
};

/**
 * Takes `ours` and `baseline` in turns, after one round of warm-up, and prints a table row with the ratio of their
 * medians. Each returns one measurement in `unit`. `target` is the highest ratio that meets the goal.
 */
export async function compare(work, { ours, baseline, target, unit = 'ms', rounds = 7 }) {
  const samples = [];
  for (let round = 0; round <= rounds; round++) samples.push([await ours(), await baseline()]);
  const [a, b] = [0, 1].map((side) => median(samples.slice(1).map((pair) => pair[side])));
  const goal = target === undefined ? '' : `${target}${a / b <= target ? '' : ' (missed)'}`;
  console.log(`| ${work} | ${FORMATS[unit](a)} | ${FORMATS[unit](b)} | ${(a / b).toPrecision(3)} | ${goal} |`);
}
