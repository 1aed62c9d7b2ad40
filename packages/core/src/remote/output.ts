import { withoutColours } from '../read/text';
import { LIMITS } from '../records/limits';
import { showText } from '../records/show';

const KEPT = LIMITS.lineBytes;
const [TAIL_LINES, TAIL_BYTES] = [20, 2000];

/** What a child has printed to one stream. The start is dropped once there is too much. */
export class Output {
  #text = '';

  get text(): string {
    return this.#text.slice(-KEPT);
  }

  add(chunk: string): void {
    this.#text += chunk;
    if (this.#text.length > 2 * KEPT) this.#text = this.text;
  }

  /** The last lines that fit in a message, safe to print. */
  tail(): string[] {
    const lines = withoutColours(this.#text.slice(-65_536)).split(/\r?\n/);
    const shown: string[] = [];
    let left = TAIL_BYTES;
    for (const line of lines.filter((text) => text.trim() !== '').reverse()) {
      const short = line.length > 200 ? `${line.slice(0, 120)}…${line.slice(-79)}` : line;
      const safe = showText(short.replaceAll('\t', '  '), 250);
      left -= Buffer.byteLength(safe) + 5;
      if (left < 0 || shown.length === TAIL_LINES) break;
      shown.unshift(safe);
    }
    return shown;
  }

  /** The last line that names an error, or else the last few as one. Stack frames are indented, and left out. */
  gist(): string {
    const lines = this.tail().filter((line) => !line.startsWith(' '));
    const error = lines.findLast((line) => /error|exception|panic|fatal/i.test(line));
    return showText(error ?? lines.slice(-3).join(' | '), 400);
  }
}
