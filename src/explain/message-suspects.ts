import { encode } from '../bytes/encode.ts';
import {
  escapeHtml,
  escapeNonAscii,
  escapeSlashes,
  layOut,
  sortKeys,
  unescapeNonAscii,
  unescapeSlashes,
} from './json.ts';
import {
  dropMark,
  dropNewline,
  type Edit,
  fromBase64,
  fromHex,
  fromLatin1,
  fromUtf16,
  onAscii,
  onText,
  type Stage,
  toLatin1,
  toUtf16,
  trim,
  wrap,
} from './suspect.ts';

const unescapeUrl = (text: string): string =>
  text.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));

/** As RFC 3986 has it, which escapes five characters more than `encodeURIComponent`. */
const escapeUrl = (text: string): string =>
  encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

/** Normalising sorts each run of marks, in quadratic time. No real text has a long one. */
const normalize = (form: string): Edit =>
  onText((text) => (/[\p{M}\uff9e\uff9f]{32}/u.test(text) ? undefined : text.normalize(form)));

// Undo what happened to the message on our side, then redo what happened on theirs.
export const MESSAGE_STAGES: readonly Stage[] = [
  {
    "remove the message's byte-order mark": dropMark,
    'convert the message from UTF-16 to UTF-8': fromUtf16,
    'convert the message from Latin-1 to UTF-8': fromLatin1,
  },
  {
    "remove the message's final newline": dropNewline,
    "remove the space and CRLF that Windows' echo added to the message": onAscii((text) => text.replace(/ \r\n$/, '')),
    "remove the quotes and CRLF that Windows' echo added to the message": onAscii((text) =>
      text.replace(/^"(.*)" ?\r\n$/s, '$1'),
    ),
    "remove the -n and the newline that a shell's echo added to the message": onAscii((text) =>
      text.replace(/^-n (.*)\n$/s, '$1'),
    ),
    'remove the whitespace around the message': trim,
  },
  {
    'decode the message from hex': fromHex,
    'decode the message from base64': fromBase64,
    'URL-decode the message': onAscii(unescapeUrl),
    'URL-decode the message, reading + as a space': onAscii((text) => unescapeUrl(text.replace(/\+/g, ' '))),
  },
  {
    'write the JSON compactly': onText((text) => layOut(text, ',', ':')),
    'serialise the JSON again, as JSON.stringify does': onText((text) => JSON.stringify(JSON.parse(text))),
    'write the JSON compactly, with its keys sorted': onText(sortKeys),
  },
  {
    "space the JSON as Python's json.dumps does": onText((text) => layOut(text, ', ', ': ')),
    "space the JSON and escape its non-ASCII, as Python's json.dumps does": onText((text) =>
      layOut(escapeNonAscii(text), ', ', ': '),
    ),
    'indent the JSON by two spaces': onText((text) => layOut(text, ',', ': ', '  ')),
    'indent the JSON by four spaces': onText((text) => layOut(text, ',', ': ', '    ')),
    'indent the JSON by tabs': onText((text) => layOut(text, ',', ': ', '\t')),
  },
  {
    'put the message in Unicode normal form NFC': normalize('NFC'),
    'put the message in Unicode normal form NFD': normalize('NFD'),
    'put the message in Unicode normal form NFKC': normalize('NFKC'),
    'put the message in Unicode normal form NFKD': normalize('NFKD'),
  },
  {
    "escape the JSON's slashes": onText(escapeSlashes),
    "escape the JSON's non-ASCII characters": onText(escapeNonAscii),
    "escape the JSON's slashes and non-ASCII characters, as PHP does": onText((text) =>
      escapeSlashes(escapeNonAscii(text)),
    ),
    "escape the JSON's <, > and &, as Go does": onText(escapeHtml),
    "unescape the JSON's slashes": onText(unescapeSlashes),
    "unescape the JSON's non-ASCII characters": onText(unescapeNonAscii),
    "unescape the JSON's slashes and non-ASCII characters": onText((text) => unescapeSlashes(unescapeNonAscii(text))),
  },
  {
    'URL-encode the message': onText(encodeURIComponent),
    'URL-encode the message as RFC 3986 does': onText(escapeUrl),
    'URL-encode the message, writing a space as +': onText((text) => escapeUrl(text).replace(/%20/g, '+')),
    'URL-encode the message as encodeURI does': onText(encodeURI),
    'write the spaces in the form as +, not %20': onAscii((text) => text.replace(/%20/g, '+')),
    'write the spaces in the form as %20, not +': onAscii((text) => text.replace(/\+/g, '%20')),
    'write the percent escapes in lower case': onAscii((text) =>
      text.replace(/%[0-9A-F]{2}/g, (found) => found.toLowerCase()),
    ),
    'sign the message written in hex': ({ bytes }) => encode(bytes, 'hex'),
    'sign the message written in base64': ({ bytes }) => encode(bytes, 'base64'),
    'sign the message written in base64url': ({ bytes }) => encode(bytes, 'base64url'),
  },
  {
    "end the message's lines with CRLF, not LF": onAscii((text) => text.replace(/\r?\n/g, '\r\n')),
    "end the message's lines with LF, not CRLF": onAscii((text) => text.replace(/\r\n/g, '\n')),
  },
  {
    "add a final newline to the message, as a shell's echo does": wrap('', '\n'),
    'add a final Windows newline (CRLF) to the message': wrap('', '\r\n'),
    "add a space and CRLF to the message, as Windows' echo does before a pipe": wrap('', ' \r\n'),
    "add quotes and CRLF to the message, as Windows' echo does": wrap('"', '"\r\n'),
    "add quotes, a space and CRLF to the message, as Windows' echo does before a pipe": wrap('"', '" \r\n'),
    'add -n and a newline to the message, as an echo that does not know -n does': wrap('-n ', '\n'),
  },
  {
    'add a byte-order mark to the message': wrap('\ufeff', ''),
    'encode the message in Latin-1': toLatin1,
    'encode the message in ASCII, with ? for other characters': onText((text) => text.replace(/[\x80-\uffff]/g, '?')),
    'encode the message in UTF-16LE': toUtf16('little'),
    'encode the message in UTF-16BE': toUtf16('big'),
    'encode the message in UTF-16LE with a byte-order mark': toUtf16('little', '\ufeff'),
    'encode the message in UTF-16BE with a byte-order mark': toUtf16('big', '\ufeff'),
  },
];
