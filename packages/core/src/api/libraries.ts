/**
 * Loads the libraries that are otherwise loaded on first use. Jest refuses to load a module between two tests, when
 * guards run and a receiver may be sent something, and once any concurrent test has ended. The build checks that this list is complete.
 */
export function loadLibraries(): void {
  require('diff');
  require('fastest-levenshtein');
  require('protobufjs/minimal');
}
