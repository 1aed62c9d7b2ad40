import { messageOf, OtelExpectError } from '../../records/error';
import { textBytes } from '../../records/limits';
import { quote, showText } from '../../records/show';
import type { Fields } from '../../records/values';
import { endOfString, surplusBytes } from '../text';
import { documentBudget } from './faults';

const [QUOTE, COMMA, MINUS, COLON] = [34, 44, 45, 58];
const [OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET] = [123, 125, 91, 93];
/** Shorter strings are mostly keys, which are held once. */
const SHARED_LENGTH = 26;
const NUMBER = /[-+.\deE]+/y;
const LONG_INTEGER = /^-?[1-9]\d{15,19}$/;

/** Where an offset is, for an error. */
export function placeIn(text: string, offset: number): string {
  let [line, lineStart] = [1, 0];
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) {
    [line, lineStart] = [line + 1, at + 1];
  }
  return `line ${line}, column ${offset - lineStart + 1}`;
}

function broken(text: string, offset: number, cause: string): OtelExpectError {
  return new OtelExpectError(`broken OTLP/JSON at ${placeIn(text, offset)}: ${cause}`);
}

/**
 * Finds the end of the document that opens at `start`, and does what `JSON.parse` cannot: it refuses a document that
 * would fill the memory, and quotes each integer that a number would round. `exact` is set where there was one.
 * A `wide` text takes two bytes a character, which leaves no room for unweighed copies of it.
 */
function scan(text: string, start: number, wide: boolean): { end: number; exact?: string } {
  const budget = documentBudget();
  const pieces: string[] = [];
  let [copied, depth, previous] = [start, 0, 0];
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code <= 32) continue;
    if (code === QUOTE) {
      const end = endOfString(text, at);
      if (end < 0) break;
      if (wide && end - at > SHARED_LENGTH) budget.spend(textBytes(text.slice(at, end)));
      at = end - 1;
    } else if (code === OPEN_BRACE || code === OPEN_BRACKET) {
      depth++;
      budget.spend(64);
    } else if (code === CLOSE_BRACE || code === CLOSE_BRACKET) {
      if (--depth > 0) continue;
      const end = at + 1;
      if (wide && pieces.length > 0) budget.spend(2 * (end - start));
      return pieces.length === 0 ? { end } : { end, exact: pieces.join('') + text.slice(copied, end) };
    } else if (code === COMMA) {
      budget.spend(24);
    } else if (code === MINUS || (code >= 48 && code <= 57)) {
      NUMBER.lastIndex = at;
      NUMBER.test(text);
      const end = NUMBER.lastIndex;
      const isValue = previous === COLON || text.charCodeAt(end) !== COLON;
      if (end - at > 15 && isValue && LONG_INTEGER.test(text.slice(at, end))) {
        budget.spend(128);
        pieces.push(text.slice(copied, at), `"${text.slice(at, end)}"`);
        copied = end;
      }
      at = end - 1;
    }
    previous = code;
  }
  return { end: text.length };
}

function syntaxError(text: string, start: number, end: number): OtelExpectError {
  let message = 'it is no JSON';
  try {
    JSON.parse(text.slice(start, end));
  } catch (error) {
    message = messageOf(error);
  }
  const position = /^(.*?)(?: in JSON)? at position (\d+)(?: \(line .*\))?$/.exec(message);
  const offset = position ? start + Number(position[2]) : undefined;
  if (offset === text.length || message.startsWith('Unexpected end')) {
    const inside = message.startsWith('Unterminated string') ? ' inside a string' : '';
    return broken(text, text.length, `the document that starts at ${placeIn(text, start)} is cut off${inside}`);
  }
  if (offset !== undefined) return broken(text, offset, showText(position?.[1] ?? message));
  // For this fault V8 gives no position, but the text from ten characters before it.
  const [, token = '', context] = /^(Unexpected token '.'), \.{3}"(.*)"(?:\.{3})? is not/s.exec(message) ?? [];
  if (context) return broken(text, text.indexOf(context, start) + 10, showText(token));
  return new OtelExpectError(`broken OTLP/JSON in the document at ${placeIn(text, start)}: ${showText(message)}`);
}

/** The JSON objects of a text, one after another with any white space between them, and where each starts. */
export function* jsonDocuments(text: string): Generator<{ document: Fields; start: number }> {
  const wide = surplusBytes(text) > 0;
  const next = /\S/g;
  for (let found = next.exec(text); found; found = next.exec(text)) {
    const start = found.index;
    if (found[0] !== '{') {
      const line = text.slice(start, start + 40).split(/[\r\n]/)[0] ?? '';
      throw broken(text, start, `expected "{" to open a document, got ${quote(line)}`);
    }
    const { end, exact } = scan(text, start, wide);
    let document: Fields;
    try {
      document = JSON.parse(exact ?? text.slice(start, end));
    } catch {
      throw syntaxError(text, start, end);
    }
    yield { document, start };
    next.lastIndex = end;
  }
}
