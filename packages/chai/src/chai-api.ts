// The little of Chai that the plugin uses, so that our types need none of Chai's.

/** A Chai assertion under way. */
export interface ChaiAssertion {
  then?: PromiseLike<unknown>['then'];
}

/** What Chai passes to a plugin first. */
export interface ChaiStatic {
  Assertion: {
    prototype: object;
    addChainableMethod(name: string, method: () => void): void;
  };
  AssertionError: new (message: string) => object;
}

/** What Chai passes to a plugin second. */
export interface ChaiUtils {
  flag(assertion: object, key: string, value?: unknown): unknown;
}

/** For `chai.use`. */
export type ChaiPlugin = (chai: ChaiStatic, utils: ChaiUtils) => void;
