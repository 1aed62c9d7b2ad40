import type { Site } from '../records/site';

/** What this folder needs of the test run, which is above it. */
export interface Runner {
  /** Registers a clean-up for the end of the run, and returns what takes it back. */
  atRunEnd(cleanup: () => Promise<unknown>): () => void;
  /** Starts work whose promise fails the test if nobody awaits it. */
  mustAwait<T>(name: string, start: () => Promise<T>, site: Site): Promise<T>;
}
