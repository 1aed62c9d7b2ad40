import { textBytes } from '../../records/limits';
import { type Attributes, NO_ATTRIBUTES, type Numeric, type Provenance } from '../../records/types';
import { type Fields, setField } from '../../records/values';
import type { Budget } from './faults';
import type { Wire } from './schema';

/** An empty value is `null`. */
export function anyValue(value: Wire<'AnyValue'> | undefined, budget: Budget): unknown {
  budget.spend(24 + textBytes(value?.stringValue ?? '') + (value?.bytesValue ? 200 + value.bytesValue.length : 0));
  if (value === undefined) return null;
  if (value.arrayValue) return (value.arrayValue.values ?? []).map((item) => anyValue(item, budget));
  if (value.kvlistValue) return fieldsOf(value.kvlistValue.values ?? [], budget);
  return value.stringValue ?? value.boolValue ?? value.intValue ?? value.doubleValue ?? value.bytesValue ?? null;
}

function fieldsOf(pairs: readonly Wire<'KeyValue'>[], budget: Budget): Fields {
  budget.spend(56);
  const fields: Fields = {};
  for (const { key = '', value } of pairs) setField(fields, key, anyValue(value, budget));
  return fields;
}

export function attributesOf(pairs: readonly Wire<'KeyValue'>[] | undefined, budget: Budget): Attributes {
  return pairs?.length ? fieldsOf(pairs, budget) : NO_ATTRIBUTES;
}

/** An id of zeros is no id. */
export function idOf(hex: string | undefined): string | undefined {
  return hex && /[^0]/.test(hex) ? hex : undefined;
}

export function milliseconds(nanoseconds: Numeric): number {
  const whole = BigInt(nanoseconds);
  return Number(whole / 1_000_000_000n) * 1e3 + Number(whole % 1_000_000_000n) / 1e6;
}

/** A time of 0 is unknown. */
export function timeOf(nanoseconds: Numeric | undefined): number | undefined {
  return nanoseconds ? milliseconds(nanoseconds) : undefined;
}

interface Request<Item> {
  readonly groups?: readonly {
    readonly resource?: Wire<'Resource'>;
    readonly scopes?: readonly { readonly scope?: Wire<'Scope'>; readonly items?: readonly Item[] }[];
  }[];
}

/** The items of a request, one instrumentation scope at a time. */
export function* scopesOf<Item>(
  request: Request<Item>,
  budget: Budget,
): Generator<{ from: Provenance; scopeAttributes: Attributes; items: readonly Item[] }> {
  for (const group of request.groups ?? []) {
    const resource = attributesOf(group.resource?.attributes, budget);
    for (const { scope, items = [] } of group.scopes ?? []) {
      const from = { source: scope?.name || undefined, sourceVersion: scope?.version || undefined, resource };
      yield { from, scopeAttributes: attributesOf(scope?.attributes, budget), items };
    }
  }
}
