/**
 * A site table is mostly source text, which repeats itself. Packed, a repeat is a mark and three digits:
 * how far back it starts (two), and how long it is (one). A length of 0 stands for the mark itself.
 */
import { DIGITS } from './site-codec.js';

const MARK = '~';
const BASE = DIGITS.length;
const MIN_REPEAT = 5;
const CANDIDATES = 8;

export function pack(text: string): string {
  // Chains of earlier places with the same first characters, by a hash of those.
  const heads = new Int32Array(2 ** 14).fill(-1);
  const earlier = new Int32Array(text.length);
  let packed = '';
  let copied = 0;
  for (let at = 0, hash = 0; at < text.length; at++, hash = 0) {
    for (let index = 0; index < MIN_REPEAT; index++) hash = (hash * 31 + text.charCodeAt(at + index)) & (heads.length - 1);
    earlier[at] = heads[hash];
    heads[hash] = at;
    if (at < copied) continue;

    let length = 0;
    let distance = 0;
    for (let from = earlier[at], tries = 0; from >= 0 && at - from < BASE * BASE && tries < CANDIDATES; from = earlier[from], tries++) {
      let same = 0;
      // Half of a surrogate pair on its own would not survive being saved as UTF-8.
      while (same < BASE - 1 && text.charCodeAt(at + same) < 0xd800 && text.charCodeAt(from + same) === text.charCodeAt(at + same)) same++;
      if (same > length) [length, distance] = [same, at - from];
    }
    if (length < MIN_REPEAT) length = 0;
    if (length === 0 && text[at] !== MARK) continue;
    packed += text.slice(copied, at) + MARK + DIGITS[Math.floor(distance / BASE)] + DIGITS[distance % BASE] + DIGITS[length];
    copied = at + (length || 1);
  }
  return packed + text.slice(copied);
}

export function unpack(packed: string): string {
  const characters: string[] = [];
  const digit = (at: number): number => DIGITS.indexOf(packed[at]);
  for (let at = 0; at < packed.length; at++) {
    const length = packed[at] === MARK ? digit(at + 3) : 0;
    if (length === 0) characters[characters.length] = packed[at];
    const distance = length && digit(at + 1) * BASE + digit(at + 2);
    for (let count = 0; count < length; count++) characters[characters.length] = characters[characters.length - distance];
    if (packed[at] === MARK) at += 3;
  }
  return characters.join('');
}
