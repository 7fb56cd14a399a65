// Writes JSON as other serialisers would. It works on tokens, since parsing would lose the order of
// keys that look like numbers, and the spelling of numbers and strings.

/** Indenting grows with the square of the depth, so deeper or larger results are not tried. */
const MAX_DEPTH = 64;
const MAX_LENGTH = 2 ** 23;

/** Throws unless `text` is JSON. */
function tokensOf(text: string): string[] {
  JSON.parse(text);
  return text.match(/"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{},:]|[^\s[\]{},:"]+/g) ?? [];
}

const opens = (token: string | undefined): boolean => token === '{' || token === '[';
const closes = (token: string | undefined): boolean => token === '}' || token === ']';

/** `comma` and `colon` are the separators; with an `indent`, each item has its own line. */
export function layOut(text: string, comma: string, colon: string, indent?: string): string | undefined {
  const tokens = tokensOf(text);
  let out = '';
  for (let i = 0, depth = 0; i < tokens.length; i++) {
    const [before, token] = [tokens[i - 1], tokens[i]];
    if (closes(token)) depth--;
    if (indent !== undefined && (before === ',' || opens(before) !== closes(token))) out += `\n${indent.repeat(depth)}`;
    out += token === ',' ? comma : token === ':' ? colon : token;
    if (opens(token)) depth++;
    if (depth > MAX_DEPTH || out.length > MAX_LENGTH) return undefined;
  }
  return out;
}

/** Compact, with the keys of every object in order. */
export function sortKeys(text: string): string {
  const tokens = tokensOf(text);
  let at = 0;
  function value(depth: number): string {
    const open = tokens[at++];
    if (!opens(open)) return open;
    if (depth > MAX_DEPTH) throw new RangeError('too deep');
    const members: { key: string; written: string }[] = [];
    while (!closes(tokens[at])) {
      if (tokens[at] === ',') at++;
      const key = open === '{' ? tokens[at] : '""';
      if (open === '{') at += 2;
      members.push({ key: JSON.parse(key), written: (open === '{' ? `${key}:` : '') + value(depth + 1) });
    }
    members.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
    return open + members.map((member) => member.written).join(',') + tokens[at++];
  }
  return value(0);
}

/** Rewrites each escape and each character that `pattern` matches, if `text` is JSON. */
function rewrite(text: string, pattern: RegExp, replace: (found: string) => string): string {
  JSON.parse(text);
  return text.replace(pattern, replace);
}

const asEscape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

export const escapeSlashes = (text: string): string =>
  rewrite(text, /\\.|\//g, (found) => (found === '/' ? '\\/' : found));
export const unescapeSlashes = (text: string): string =>
  rewrite(text, /\\./g, (found) => (found === '\\/' ? '/' : found));
export const escapeNonAscii = (text: string): string => rewrite(text, /[\x80-\uffff]/g, asEscape);
export const escapeHtml = (text: string): string => rewrite(text, /[<>&\u2028\u2029]/g, asEscape);

export const unescapeNonAscii = (text: string): string =>
  rewrite(text, /\\u(?!00[0-7])[0-9a-fA-F]{4}|\\./g, (found) =>
    found.length === 6 ? JSON.parse(`"${found}"`) : found,
  );
