// No re-export: with `isolate: false`, Vitest runs a set-up file again for each test file, but not what it imports.
import { setUp } from '@otel-expect/vitest/set-up';
import * as vitest from 'vitest';

setUp(vitest);
