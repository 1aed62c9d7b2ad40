import type { Fields } from '../../records/values';
import { forEachToken, parseObject } from './json';

const OWN_KEY = /"(?:level|severity|time|ts|msg|message)":/g;
const OWN_KEYS = ['level', 'severity', 'time', 'ts', 'msg', 'message'];

const one = (value: unknown): number => (value === undefined ? 0 : 1);

/** Cheap, and wrong only where a nested object has one of the keys. */
function mayRepeat({ level, severity, time, ts, msg, message }: Fields, json: string): boolean {
  let left = one(level) + one(severity) + one(time) + one(ts) + one(msg) + one(message);
  OWN_KEY.lastIndex = 0;
  while (left >= 0 && OWN_KEY.test(json)) left--;
  return left < 0;
}

/** The text of each member of the object that has one of the logger's keys, by key. */
function membersOf(json: string): Map<string, string[]> {
  const members = new Map<string, string[]>(OWN_KEYS.map((key) => [key, []]));
  let depth = 0;
  let from = 1;
  forEachToken(json, /["{}[\],]/g, (token, at) => {
    if (token === '{' || token === '[') depth++;
    else if (token === ',' ? depth === 1 : --depth === 0) {
      const member = json.slice(from, at);
      members.get(/^\s*"(\w+)"/.exec(member)?.[1] ?? '')?.push(member);
      from = at + 1;
    }
  });
  return members;
}

/** Loggers write their own fields before the user's, except that pino and zerolog end the line with the message. */
function ownComesLast(key: string, { level, time, ts, pid, hostname }: Fields): boolean {
  if (key === 'message') return ts === undefined;
  if (key !== 'msg') return false;
  return typeof level === 'number' || typeof time === 'number' || (pid !== undefined && hostname !== undefined);
}

/**
 * pino, zap and slog write a key twice when a user's field is named like one of their own, and parsing keeps only the
 * last. Puts the logger's values into `fields`, and returns the user's.
 */
export function separateRepeats(fields: Fields, json: string): Fields | undefined {
  if (!mayRepeat(fields, json)) return undefined;
  const users: Fields = {};
  for (const [key, members] of membersOf(json)) {
    if (members.length < 2) continue;
    const read = (index: number): unknown => parseObject(`{${members.at(index)}}`, { bytes: 0 })[key];
    const last = ownComesLast(key, fields);
    users[key] = read(last ? -2 : -1);
    fields[key] = read(last ? -1 : 0);
  }
  return users;
}
