type Factory = (message: string) => Error;

/** For runners that bring no class of their own. Reporters know it by its name. */
class AssertionError extends Error {
  static {
    AssertionError.prototype.name = 'AssertionError';
  }
}

let factory: Factory = (message) => new AssertionError(message);

/** The error of a failed assertion or guard. */
export const assertionError: Factory = (message) => factory(message);

/** Lets an assertion library have our failures be of its own class. */
export function useAssertionError(next: Factory): void {
  factory = next;
}
