import '@otel-expect/chai';
import { registerOnRequired } from '@otel-expect/chai/register';
import { otel } from '@otel-expect/core';
import { whenTestsExist } from './node-api';
import { attach } from './run';

// At load, not in a hook: a meter that a test file takes before capture has started is a no-op for good.
otel.start();
registerOnRequired();
whenTestsExist(attach);
