// The library words its advice for a program. This rewords it as steps that can be taken on the page.

import { namedSchemes } from '../src/webhooks/names.ts';

const EXACT = 'the key encoding “exact text”';

const STEPS: readonly [advice: RegExp, step: string][] = [
  [/^secret/, 'The secret'],
  [/^text/, 'The key'],
  [/^key is empty/, 'The secret is empty after its prefix'],
  [/pass it as bytes: .*? --key-encoding raw/, `choose ${EXACT}`],
  [/pass bytes/, `choose ${EXACT}`],
  [/passing it as bytes/, `choosing ${EXACT}`],
  [/pass the secret as a string/, 'choose the key encoding “text”'],
  [/pass url too/, 'enter that too'],
  [/that url has/, 'that you entered'],
  [/Was it read before it came here\?/, 'Paste it under Body, or drop its file.'],
  [/is the raw bytes/, 'is exactly as it was sent: a text box changes line ends, so drop its file'],
];

/** Schemes go by the names that they are exported under, and the page lists them by their providers' names. */
function byProvider(advice: string): string {
  const schemes = namedSchemes();
  return advice.replace(/(use|needs) the scheme (\w+(?: or \w+)*)/g, (_, verb: string, ids: string) => {
    const names = ids.split(' or ').map((id) => schemes[id]?.name ?? id);
    return `${verb === 'use' ? 'choose' : verb} the provider ${names.join(' or ')}`;
  });
}

export const onPage = (advice: string): string =>
  STEPS.reduce((text, [from, step]) => text.replace(from, step), byProvider(advice));

export const causeOf = (error: unknown): string => onPage((error as Error).message);
