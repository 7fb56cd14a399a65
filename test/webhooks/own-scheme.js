import { sha256 } from '../../src/index.ts';
import { defineScheme } from '../../src/webhooks/index.ts';

/** A scheme of one's own, with a hex signature in the header `sig`. */
export const schemeFor = (signs, more) =>
  defineScheme({ name: 'Mine', hash: sha256, encoding: 'hex', signs, signature: { header: 'sig' }, ...more });
