// Twilio signs the URL and a form's fields. Any other body is covered by its hash in the URL.

import { HEX } from '../bytes/encode.ts';
import { matches } from '../bytes/received.ts';
import { readStrictUtf8 } from '../bytes/text.ts';
import { sha1 } from '../hashes/sha1.ts';
import { sha256 } from '../hashes/sha256.ts';
import { defineScheme, type Scheme } from './scheme.ts';

/** A form is sorted before anything is known of its sender, so its size in fields is limited too. */
const MAX_FIELDS = 10_000;

/** Each name with each of its distinct values, sorted and joined. It throws on a bad escape. */
function joinFields(form: string): string | undefined {
  const fields = new Map<string, Set<string>>();
  const pieces = form.split('&', MAX_FIELDS + 1);
  if (pieces.length > MAX_FIELDS) return undefined;
  for (const field of pieces) {
    const split = field.indexOf('=');
    // Such a field would add bytes to the body, and little or nothing to what is signed.
    if (split < 1) return undefined;
    const [name, value] = [field.slice(0, split), field.slice(split + 1)].map((part) =>
      decodeURIComponent(part.replace(/\+/g, ' ')),
    );
    fields.set(name, (fields.get(name) ?? new Set<string>()).add(value));
  }
  const withName = (name: string): string[] =>
    [...(fields.get(name) as Set<string>)].sort().map((value) => name + value);
  const joined = [...fields.keys()].sort().flatMap(withName).join('');
  // Such a form could stand for the end of a URL that was signed for another body.
  return /bodySHA256=[0-9a-f]{64}/i.test(joined) ? undefined : joined;
}

function signedBody(body: Uint8Array, url: string): string | undefined {
  const query = /\?([^#]*)/.exec(url)?.[1] ?? '';
  const hashes = query.split('&').filter((pair) => pair.startsWith('bodySHA256='));
  if (hashes.length > 0) {
    const digest = sha256.digest(body);
    return hashes.every((pair) => matches(digest, 0, 32, pair.slice('bodySHA256='.length), HEX)) ? '' : undefined;
  }
  const form = readStrictUtf8(body);
  try {
    return form ? joinFields(form) : form;
  } catch {
    return undefined;
  }
}

/** Twilio signs some requests with the default port written out, and some without. */
function urlForms(url: string): string[] {
  const [origin] = /^\w+:\/\/[^/?#]*/.exec(url) as RegExpExecArray;
  const rest = url.slice(origin.length);
  const port = /^\w+s:/i.test(origin) ? ':443' : ':80';
  if (origin.endsWith(port)) return [url, origin.slice(0, -port.length) + rest];
  return /:\d+$/.test(origin) ? [url] : [url, origin + port + rest];
}

/** Twilio. The secret is the auth token. It signs the URL, and no time. */
export const twilio: Scheme = /* @__PURE__ */ defineScheme({
  name: 'Twilio',
  hash: sha1,
  encoding: 'base64',
  signs: '{url}{body}',
  signature: { header: 'x-twilio-signature' },
  urlForms,
  signedBody,
  bodyRule: "it must be a well-formed form of up to 10,000 fields, or its SHA-256 must be the URL's bodySHA256",
});
