// Each change to a message's lines, on its own. `kinds.thorough.test.js` has the searches that find them.

import { expect, test } from 'vitest';
import { LINE_STAGES } from '../../src/explain/message/lines.ts';
import { Subject } from '../../src/explain/suspect.ts';

const EDITS = Object.assign({}, ...LINE_STAGES);
const subjectOf = (text) => new Subject(Buffer.from(text));

/** What the search would try for this suspect, if anything. */
function edited(description, text) {
  const [edit, subject] = [EDITS[description], subjectOf(text)];
  const result = edit.fits?.(subject) === false ? undefined : edit(subject);
  return result && Buffer.from(result).toString();
}

const MIXED = 'a\nb\r\nc\rd';

test.each([
  ["end the message's lines with CRLF, not LF", MIXED, 'a\r\nb\r\nc\rd'],
  ["end the message's lines with LF, not CRLF", MIXED, 'a\nb\nc\rd'],
  ["remove the message's line ends, as curl's -d does with a file", MIXED, 'abcd'],
  ["end the message's lines with CR alone", MIXED, 'a\rb\rc\rd'],
  ["end the message's lines with LF, not CR alone", MIXED, 'a\nb\r\nc\nd'],
  ["double the message's line ends", MIXED, 'a\n\nb\r\n\r\nc\rd'],
  ["double the message's line ends, by making both the CR and the LF of each a line end", MIXED, 'a\nb\n\nc\rd'],
  ["end the message's lines with CR CR LF, as converting to CRLF twice does", MIXED, 'a\r\r\nb\r\r\nc\rd'],
  ["write the message's line ends as spaces", MIXED, 'a b c\rd'],
  ["remove the message's blank lines", 'a\n\n\nb\r\n\r\nc\nd', 'a\nb\r\nc\nd'],
  ["undo the doubling of the message's line ends", 'a\n\nb\r\n\r\nc\r\r\nd\ne', 'a\nb\r\nc\r\nd\ne'],
  ["end the message's lines with LF, not CR CR LF", 'a\r\r\nb\r\nc', 'a\nb\r\nc'],
  ["remove the spaces at the ends of the message's lines", 'a b \t\nc  \r\n d', 'a b\nc\r\n d'],
  [
    'write the escaped line ends as CRLF, as a form does: \\r\\n or %0D%0A',
    'a\\nb\\r\\nc%0Ad%0D%0Ae',
    'a\\r\\nb\\r\\nc%0D%0Ad%0D%0Ae',
  ],
  ['write the escaped line ends as LF: \\n or %0A', 'a\\r\\nb\\rc%0D%0Ad%0De', 'a\\nb\\rc%0Ad%0De'],
  ['add an empty line before the message', 'a\nb', '\na\nb'],
  ['add an empty line after line 1 of the message', 'a\r\nb[', 'a\r\n\r\nb['],
  ['add an empty line after line 2 of the message', 'a\nb', 'a\nb\n'],
  ['add two empty lines after line 2 of the message', 'a\nb\nc', 'a\nb\n\n\nc'],
  ['add another empty line after line 24 of the message', `${'a\n'.repeat(24)}b`, `${'a\n'.repeat(24)}\nb`],
  ['add 3 line ends after the message, as for empty fields', 'a\nb', 'a\nb\n\n\n'],
  ['add 12 line ends after the message, as for empty fields', 'a\nb', `a\nb${'\n'.repeat(12)}`],
  ['leave out line 2 of the message, which is empty', 'a\n\nb\n\nc', 'a\nb\n\nc'],
])('%s', (description, before, after) => {
  expect(edited(description, before)).toBe(after);
});

test.each([
  ['a message of one line', 'add an empty line before the message', 'a'],
  ['a line past the end', 'add an empty line after line 3 of the message', 'a\nb'],
  ['JSON', 'add an empty line after line 1 of the message', '{\n}'],
  ['a long message', 'add an empty line after line 1 of the message', 'a\n'.repeat(2049)],
  ['a line that is not empty', 'leave out line 2 of the message, which is empty', 'a\nb\n\nc'],
])('no empty line is tried for %s', (_, description, text) => {
  expect(edited(description, text)).toBeUndefined();
});

test('a message with no line end costs the search nothing', () => {
  const { fits } = EDITS["double the message's line ends"];
  expect(['a', 'a\n'].map((text) => fits(subjectOf(text)))).toEqual([false, true]);
});

test('every suspect is described, and all but the first two are rare', () => {
  const all = LINE_STAGES.flatMap(Object.entries);
  expect(all.filter(([description]) => !/line/.test(description))).toEqual([]);
  expect(all.filter(([, edit]) => !edit.rare)).toEqual(all.slice(0, 2));
});
