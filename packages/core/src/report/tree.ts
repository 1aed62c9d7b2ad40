import type { TraceIndex } from '../pattern/trace-index';
import type { SpanRecord } from '../records/types';

/** One line of a drawn trace. */
export interface TreeRow {
  readonly span: SpanRecord;
  /** The branches to the left of the span. */
  readonly prefix: string;
  /** The parent's row. */
  readonly parent: number | undefined;
}

const DEEPEST_DRAWN = 30;

/** The spans as trees, depth first, siblings in the order of their ends. A span whose parent is not here is a root. */
export function treeRows(spans: readonly SpanRecord[], traces: TraceIndex): TreeRow[] {
  const unplaced = new Set(spans);
  const roots = spans.filter((span) => !unplaced.has(traces.parentOf(span) as SpanRecord));
  const rows: TreeRow[] = [];
  // Every span is tried after the roots, for those whose parent ids form a loop.
  for (const root of [...roots, ...spans]) {
    const stack = [{ span: root, prefix: '', trunk: '', parent: undefined as number | undefined }];
    for (let next = stack.pop(); next; next = stack.pop()) {
      const { span, prefix, trunk, parent } = next;
      if (!unplaced.delete(span)) continue;
      const row = rows.push({ span, prefix, parent }) - 1;
      const drawn = trunk.length > DEEPEST_DRAWN ? `…${trunk.slice(-DEEPEST_DRAWN + 1)}` : trunk;
      for (const [index, child] of traces.childrenOf(span).toReversed().entries()) {
        const isLast = index === 0;
        stack.push({
          span: child,
          prefix: drawn + (isLast ? '└─ ' : '├─ '),
          trunk: drawn + (isLast ? '   ' : '│  '),
          parent: row,
        });
      }
    }
  }
  return rows;
}
