import { compileSpan } from '../pattern/span';
import { demand } from '../records/holdings';
import type { SpanRecord } from '../records/types';
import { spanRoll } from '../report/roll';
import { familyOf } from './records';

export const spanAssertions = familyOf<SpanRecord>({
  name: 'span',
  matcher: 'toHaveSpan',
  compile: compileSpan,
  roll(holdings) {
    demand(holdings, 'spans');
    return spanRoll(holdings);
  },
});
