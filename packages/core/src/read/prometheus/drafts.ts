import { quote } from '../../records/show';
import type { Attributes, Numeric } from '../../records/types';
import { type Fields, setField } from '../../records/values';
import type { Cursor } from './cursor';
import type { Label } from './sample';

/** One sample of a series. */
export interface Point {
  readonly value: Numeric;
  readonly timestamp: number | undefined;
  readonly line: number;
}

/** A series while its samples arrive. */
export interface Draft {
  readonly attributes: Attributes;
  value: Point | undefined;
  /** Of a histogram or a summary: the sum, the count, and a point for each bound or quantile. */
  parts: Map<'sum' | 'count' | number, Point> | undefined;
}

const WEIGHTS = { series: 70, label: 16 };

/** FNV-1a. */
function hashOf(text: string, seed: number): number {
  let hash = seed;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
}

function hasLabels({ attributes }: Draft, labels: readonly Label[]): boolean {
  return (
    labels.every(({ name, value }) => attributes[name] === value) && Object.keys(attributes).length === labels.length
  );
}

function attributesOf(cursor: Cursor, labels: readonly Label[]): Attributes {
  const attributes: Fields = {};
  for (const { name, value, at } of labels) {
    if (Object.hasOwn(attributes, name)) cursor.fail(`the label ${quote(name)} is given twice`, at);
    setField(attributes, name, value);
  }
  return Object.freeze(attributes);
}

/** A family's series by their labels, in any order. A string for each as its key would double the time and memory. */
export class Drafts extends Map<number, Draft> {
  /** Finds the series with these labels, or starts it. */
  of(cursor: Cursor, labels: readonly Label[]): Draft {
    let slot = 0;
    for (const { name, value } of labels) slot = (slot + hashOf(value, hashOf(name, 0x811c9dc5))) | 0;
    // Where two hashes collide, the later series takes the next free slot.
    for (slot >>= 1; ; slot++) {
      const draft = this.get(slot);
      if (draft === undefined) break;
      if (hasLabels(draft, labels)) return draft;
    }
    cursor.weigh(WEIGHTS.series + WEIGHTS.label * labels.length);
    const draft = { attributes: attributesOf(cursor, labels), value: undefined, parts: undefined };
    this.set(slot, draft);
    return draft;
  }
}
