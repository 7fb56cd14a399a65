import { expect } from 'vitest';
import { explain } from '../../src/explain/index.ts';
import { sha256 } from '../../src/index.ts';
import { nodeHmac } from '../support/reference.js';

export const KEY = 'correct horse';
export const utf16 = (text) => Buffer.from(text, 'utf16le');
export const tagOf = (key, message) => nodeHmac('sha256', key, message);

/** The targets and the words of the simplest finding. */
export function found(key, message, tag, hash = sha256) {
  const findings = explain({ key, message, tag, hash });
  if (typeof key === 'string') expect(JSON.stringify(findings)).not.toContain(key.trim());
  return findings
    .slice(0, 1)
    .flatMap(({ changes }) => changes.map(({ target, description }) => `${target}: ${description}`));
}
