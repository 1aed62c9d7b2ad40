import * as vitest from 'vitest';
import './types.js';
import { setUp } from './set-up.js';

setUp(vitest);
