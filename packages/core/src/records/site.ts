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

const framesOf = (site: Site): string[] => (site.stack ?? '').split('\n').slice(1);

/** "test/shop.test.js:12:5", with the path as the stack has it. */
export function lineOf(site: Site): string {
  const [top = ''] = framesOf(site);
  return /\(?((?:file:\/\/|\/|[A-Z]:\\).*:\d+:\d+)\)?$/.exec(top)?.[1] ?? top.replace(/^\s*at /, '');
}

const placed = new WeakSet<Error>();

/** Makes the site the top of the error's stack. The first site that an error is given stays. */
export function placeAt<E extends Error>(error: E, site: Site): E {
  if (!placed.has(error)) error.stack = [`${error.name}: ${error.message}`, ...framesOf(site)].join('\n');
  placed.add(error);
  return error;
}
