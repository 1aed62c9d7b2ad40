import { types } from 'node:util';
import { messageOf } from './error';
import type { Attributes } from './types';
import { classNameOf, type Fields, isObject, isPlainObject } from './values';

// Whatever could move the cursor, break the line or reorder the text on a terminal.
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u061c\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff]/gu;
const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };
const WIDTH = 160;

/** Makes text safe to print on one line. The escapes are JSON's, so escaped JSON stays JSON. */
export function escapeControls(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (char) => SHORT_ESCAPES[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function clip(text: string, width: number): string {
  return text.length <= width ? text : `${text.slice(0, Math.max(0, width - 1)).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** Unquoted text, safe and short. */
export function showText(text: string, width = WIDTH): string {
  return clip(escapeControls(text.slice(0, width + 1)), width);
}

/** Quoted text, safe and short. */
export function quote(text: string, width = WIDTH): string {
  const quoted = escapeControls(JSON.stringify(clip(text, width)));
  return text.length <= width ? quoted : `${quoted} (${text.length} characters)`;
}

/** A name or a key: bare where that cannot be misread, else quoted. */
export function showKey(key: string): string {
  return /^[\w.:/@$-]{1,120}$/.test(key) ? key : quote(key, 120);
}

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : nouns}`;
}

/** Joins what fits in the width, and counts the rest. Items past the width are never shown, so never paid for. */
export function showList<T>(
  items: readonly T[],
  show: (item: T, width: number) => string,
  width = WIDTH,
  separator = ', ',
): string {
  const parts: string[] = [];
  let left = width;
  for (const item of items) {
    if (left <= 0) {
      parts.push(`… ${items.length - parts.length} more`);
      break;
    }
    const part = show(item, Math.max(left, Math.min(width, 24)));
    parts.push(part);
    left -= part.length + separator.length;
  }
  return parts.join(separator);
}

function showObject(value: Fields, width: number, depth: number): string {
  const inner = (item: unknown, room: number): string => showValue(item, room, depth + 1);
  if (types.isDate(value)) return `Date(${Number.isNaN(value.getTime()) ? 'invalid' : value.toISOString()})`;
  if (types.isRegExp(value)) return showText(String(value), width);
  const name = showText(classNameOf(value), 60);
  if (types.isNativeError(value)) return `${name}(${quote(messageOf(value), width)})`;
  if (value instanceof URL || value instanceof URLSearchParams) return `${name}(${quote(String(value), width)})`;
  if (types.isBoxedPrimitive(value)) return `${name}(${inner(value.valueOf(), width)})`;
  if (ArrayBuffer.isView(value)) {
    const start = Buffer.from(value.buffer, value.byteOffset, Math.min(value.byteLength, 16)).toString('hex');
    return `${name}(${value.byteLength > 16 ? `${start}… ${value.byteLength} bytes` : start})`;
  }
  if (depth > 5) return Array.isArray(value) ? '[…]' : '{…}';
  if (Array.isArray(value)) return `[${showList(value, inner, width)}]`;
  if (types.isMap(value) || types.isSet(value)) return `${name}(${showList<unknown>([...value], inner, width)})`;
  const fields = showList(Object.keys(value), (key, room) => `${showKey(key)}: ${inner(value[key], room)}`, width);
  return `${isPlainObject(value) ? '' : `${name} `}{${fields && ` ${fields} `}}`;
}

/** Any value on one safe line of about this width. Never throws. */
export function showValue(value: unknown, width = WIDTH, depth = 0): string {
  if (typeof value === 'string') return quote(value, width);
  if (typeof value === 'bigint') return showText(`${value}n`, width);
  try {
    if (typeof value === 'function') return `[function ${showText(String(value.name), 60) || 'anonymous'}]`;
    return isObject(value) ? showObject(value, width, depth) : showText(String(value), width);
  } catch {
    return '[unreadable]';
  }
}

/** Attributes as `key=value` pairs. */
export function showAttributes(attributes: Attributes, width = WIDTH): string {
  const pair = (key: string, room: number): string =>
    `${showKey(key)}=${showValue(attributes[key], Math.min(room, 80))}`;
  return showList(Object.keys(attributes), pair, width, ' ');
}
