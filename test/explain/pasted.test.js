import { expect, test } from 'vitest';
import { splitPasted } from '../../src/explain/delivery/pasted.ts';
import { digitsOfKey } from '../../src/explain/key/written-key.ts';
import { parseHeaderLines } from '../../src/webhooks/header-lines.ts';
import { pastedForms } from './pasted-forms.js';

const headersIn = (text) => ({ ...parseHeaderLines(splitPasted(text).lines) });

test.each(Object.entries(pastedForms('X-Sig', 't=1, v1=a:b/+=', '{\n  "a": "b"\n\n}')))(
  'a header and any body are found in %s',
  (_, [text, body]) => {
    expect([headersIn(text)['x-sig'], splitPasted(text).body]).toEqual([['t=1, v1=a:b/+='], body]);
  },
);

test.each([
  ['JSON with a value missing', '{"a":"1","b":null}', { a: ['1'] }],
  ["a fetch's Headers", "  Headers { a: '1', 'b': \"2\" }", { a: ['1'], b: ['2'] }],
  ["Python's Headers", "Headers({'a': '1'})", { a: ['1'] }],
  ['a literal with lists', "{ a: ['1'], b: [\n  '2' ] }", { a: ['1'], b: ['2'] }],
  ['a literal with a pair in a value', "{ n: 1 + m: 'x', a: '1' }", { a: ['1'] }],
  ['indented curl -v', '  * Connected\n  > A: 1\n  < B: 2 > C: 3', { a: ['1'] }],
  ['curl -v after its command', '$ sh send\n> POST /hook HTTP/1.1\n> A: 1\n< B: 2', { a: ['1'] }],
  ['an indented curl command', "  $ curl a -H 'A: 1\nB: 2'", { a: ['1'], b: ['2'] }],
  ['escapes in a curl command', 'curl a -H "A: \\"1\\" \\$ \\n"', { a: ['"1" $ \\n'] }],
  ['a header that quotes a command', "A: curl -H 'B: 2'", { a: ["curl -H 'B: 2'"] }],
  ['a header that quotes a request', 'A: > GET / HTTP/1.1\nB: 2', { a: ['> GET / HTTP/1.1'], b: ['2'] }],
  ['a value with a tab', 'A: 1\t2', { a: ['1\t2'] }],
  ['a table whose first value has a colon', 'A\nsee b: 1', { a: ['see b: 1'] }],
  ['headers with no value', 'A:\nBc:', { a: [''], bc: [''] }],
  ['a header with no value, alone', 'A:', { a: [''] }],
])('the headers are read from %s', (_, text, headers) => {
  expect([headersIn(text), splitPasted(text).body]).toEqual([headers, undefined]);
});

test.each(['null', '7', '{ nothing }', '* a note', 'curl example.com', 'text\n\nmore', 'some text\n\nmore\nA: 1'])(
  '%j is in no special form, and is kept for the error to name',
  (text) => expect(splitPasted(text)).toEqual({ lines: text.split('\n') }),
);

test('a body in JSON counts only as text', () => {
  expect(splitPasted('{"headers":{"a":"1"},"body":{"b":2}}')).toEqual({ lines: ['a: 1'] });
});

test("a body that quotes a request is not taken for curl's output", () => {
  expect(splitPasted('A: 1\n\ntext\n> so / HTTP/1.1').body).toBe('text\n> so / HTTP/1.1');
});

test('a header with no value is not taken for a name above its value', () => {
  expect(headersIn('A:\nB: 1')).toEqual({ a: [''], b: ['1'] });
});

test("a body's quoted lines are not taken for curl's", () => {
  expect(splitPasted('A: 1\n\ntext\n> B: 2')).toEqual({ lines: ['A: 1', ''], body: 'text\n> B: 2' });
});

test.each([
  ['Request method: POST\nA: 1\nno colon', 3],
  ['* Connected\n> no colon', 2],
  ['{"a":"1","b":{"c":2}}', 2],
  ['[["a","1"],null,{"name":"b","value":{}}]', 2],
])('%j is refused, with the place of the fault', (text, place) => {
  expect(() => headersIn(text)).toThrowCode('INVALID_INPUT', `^Header ${place} `);
});

test.each(['0x6b6579', '6b:65:79', '6b-65-79', '6b 65\n79', '\\x6b6579', '\\x6b\\x65\\x79', '{ 0x6b, 0x65, 0x79 }'])(
  'the hex key %j is read',
  (text) => expect(digitsOfKey(text, 'hex')).toBe('6b6579'),
);

test.each(['0x6, 0xb', '6:b6:5', 'key=6b65', '6b65 a.txt', '6b0x65'])('the hex key %j is not guessed at', (text) => {
  expect(digitsOfKey(text, 'hex')).toMatch(/[^\da-f]/);
});

test('a base64url key that looks like marked hex is left alone', () => {
  expect(['0x6b', '6b-65-79'].map((text) => digitsOfKey(text, 'base64url'))).toEqual(['0x6b', '6b-65-79']);
});
