// Turns the secrets that a receiver was configured with into keys, or says what is wrong with them.

import { HmacError } from '../bytes/errors.ts';
import { checkInput, type Input, sizeOf } from '../bytes/input.ts';
import { Hmac } from '../hmac/hmac.ts';
import { checkVerifier } from '../hmac/rules.ts';
import type { Plan } from './scheme.ts';

function keyOf(plan: Plan, secret: unknown, name: string): Hmac {
  if (secret === undefined || secret === null) {
    throw new HmacError('INVALID_INPUT', `${name} is ${secret}. Is its environment variable unset?`);
  }
  let key = checkInput(secret, name);
  if (typeof key === 'string' && key !== '') {
    if (key !== key.trim()) {
      throw new HmacError(
        'INVALID_INPUT',
        `${name} has whitespace at its start or end. Trim it, or pass bytes to use it as it is.`,
      );
    }
    if (plan.readSecret) key = checkInput(plan.readSecret(key), 'The result of readSecret');
  }
  checkVerifier(plan.hash.digestSize, sizeOf(key) === 0, plan.encoding);
  return new Hmac(plan.hash, key).reset();
}

/** One context for each secret, to be reset after each use. */
export function keysOf(plan: Plan, secret: Input | readonly Input[]): Hmac[] {
  if (!Array.isArray(secret)) return [keyOf(plan, secret, 'secret')];
  if (secret.length === 0) throw new HmacError('EMPTY_KEY', 'secret is an empty list. Is it unset?');
  return Array.from(secret, (each, i) => keyOf(plan, each, `secret[${i}]`));
}
