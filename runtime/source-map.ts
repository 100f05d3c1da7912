/** Just enough of source maps to place a stack frame. */

export interface SourceMap {
  sources: (string | null)[];
  mappings: string;
  sourceRoot?: string;
  sourcesContent?: (string | null)[];
  sections?: { offset: { line: number; column: number }; map: SourceMap }[];
}

/** `line` and `column` count from 1. */
export interface Mapped {
  source: string;
  line: number;
  column: number;
  content: string | undefined;
}

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const MARKER = '//# sourceMappingURL=';

/** For each generated line: generated column, source, line and column of each segment, in a row. */
const decoded = new WeakMap<SourceMap, number[][]>();

function decode(mappings: string): number[][] {
  const fields = [0, 0, 0, 0, 0];
  return mappings.split(';').map((line) => {
    const row: number[] = [];
    fields[0] = 0;
    for (const segment of line.split(',')) {
      let field = 0;
      for (let at = 0, value = 0, scale = 1; at < segment.length; at++) {
        const digit = BASE64.indexOf(segment[at]);
        value += (digit & 31) * scale;
        scale *= 32;
        if (digit & 32) continue;
        fields[field++] += value % 2 ? -(value - 1) / 2 : value / 2;
        value = 0;
        scale = 1;
      }
      if (field > 0) row.push(fields[0], field > 1 ? fields[1] : -1, fields[2], fields[3]);
    }
    return row;
  });
}

export function lookUp(map: SourceMap, line: number, column: number): Mapped | undefined {
  if (map.sections) {
    const section = map.sections
      .filter(({ offset }) => offset.line + 1 < line || (offset.line + 1 === line && offset.column < column))
      .pop();
    return (
      section && lookUp(section.map, line - section.offset.line, section.offset.line + 1 === line ? column - section.offset.column : column)
    );
  }
  if (!decoded.has(map)) decoded.set(map, decode(map.mappings));
  const row = decoded.get(map)![line - 1] ?? [];
  let at = 0;
  while (row[at + 4] < column) at += 4;
  const source = map.sources[row[at + 1]];
  if (!source) return undefined;
  const root = map.sourceRoot ?? '';
  return {
    source: root + (root && !root.endsWith('/') ? '/' : '') + source,
    line: row[at + 2] + 1,
    column: row[at + 3] + 1,
    content: map.sourcesContent?.[row[at + 1]] ?? undefined,
  };
}

/** The address in the last `sourceMappingURL` comment, if nothing but comments follows it. */
export function mapAddressIn(code: string): string | undefined {
  const at = code.lastIndexOf(MARKER);
  if (at < 0) return undefined;
  const [address, ...rest] = code
    .slice(at + MARKER.length)
    .split('\n')
    .map((line) => line.trim());
  return rest.every((line) => !line || line.startsWith('//')) && !/["'`]/.test(address) ? address : undefined;
}

/** The name that the original source gives to the function that starts at `start`, for a minifier may have changed it. */
export function functionNameAt(start: Mapped | undefined): string | undefined {
  const text = start?.content?.split('\n', start.line)[start.line - 1];
  if (text === undefined) return undefined;
  const after = text.slice(start!.column - 1);
  const declared = /^(?:(?:export|default|async|static|get|set|function)\b[\s*]*)*(?!function\b|async\b)([\w$#]+)\s*[(<]/.exec(after);
  return (declared ?? /([\w$#]+)\s*[=:]\s*(?:async\s*)?\(?$/.exec(text.slice(0, start!.column - 1)))?.[1];
}
