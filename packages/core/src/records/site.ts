import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The place in the user's code from which one of our functions was called. Formatted only when it is read. */
export interface Site {
  readonly stack?: string;
}

/** The stack above the running call of `entry`. */
export function siteOf(entry: (...args: never[]) => unknown): Site {
  const site = {};
  Error.captureStackTrace(site, entry);
  return site;
}

const isUsers = (frame: string): boolean => /^\s+at .*:\d+/.test(frame) && !/node_modules|[ (]node:/.test(frame);

/** From the user's own frame on: an assertion library's proxies may stand between it and us. */
function framesOf(site: Site): string[] {
  const frames = (site.stack ?? '').split('\n').slice(1);
  return frames.slice(Math.max(0, frames.findIndex(isUsers)));
}

/** "test/shop.test.js:12:5": the top frame of a stack that is the user's own, from the working directory. */
export function lineOf({ stack = '' }: Site): string | undefined {
  const frame = stack.split('\n').find(isUsers);
  const [, file, position] = /^\s+at (?:async )?(?:.*? \()?(.+?)((?::\d+){1,2})\)?\s*$/.exec(frame ?? '') ?? [];
  if (file === undefined) return undefined;
  try {
    const path = file.startsWith('file:') ? fileURLToPath(file) : file;
    return `${path.startsWith(process.cwd()) ? relative(process.cwd(), path) : path}${position}`;
  } catch {
    return `${file}${position}`;
  }
}

/** Whether two sites are in one call of one function. */
export const haveSameCaller = (a: Site, b: Site): boolean => framesOf(a)[1] === framesOf(b)[1];

const placed = new WeakSet<Error>();

/** Makes the site the top of the error's stack. The first site that an error is given stays. */
export function placeAt<E extends Error>(error: E, site: Site): E {
  if (!placed.has(error)) error.stack = [`${error.name}: ${error.message}`, ...framesOf(site)].join('\n');
  placed.add(error);
  return error;
}
