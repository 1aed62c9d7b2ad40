import { capturingEmit } from '../capture/logs/provider';
import { subjectMakers } from '../subject/telemetry';
import { createTestLogger, type TestLogger, type TestLoggerOptions } from '../subject/test-logger';

/**
 * A logger to inject into the code under test, and a subject with what it logged in the running test.
 *
 * @example
 * const logger = testLogger();
 * new Worker(logger).run();
 * expect(logger).to.have.logged('job done');
 */
export function testLogger(options?: TestLoggerOptions): TestLogger {
  return createTestLogger(options, (source) => capturingEmit(source));
}

subjectMakers.add(testLogger);
