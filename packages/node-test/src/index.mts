import './index.js';
import { registerOnImported } from '@otel-expect/chai/register';
import { watchApiCopies } from '@otel-expect/core/internal';

await Promise.all([registerOnImported(), watchApiCopies()]);
