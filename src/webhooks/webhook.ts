import { checkEncoding, encode } from '../bytes/encode.ts';
import { checkInteger, checkOptionName, checkOptions, HmacError, invalid } from '../bytes/errors.ts';
import { type Chunk, checkInput, type Input, type NewBytes } from '../bytes/input.ts';
import { matches } from '../bytes/received.ts';
import { utf8 } from '../bytes/utf8.ts';
import { generateKey } from '../hmac/generate-key.ts';
import type { Hmac } from '../hmac/hmac.ts';
import { DISPOSE, INSPECT } from '../hmac/symbols.ts';
import { WebhookError } from './error.ts';
import { type Claims, type HeaderSource, isValidId, readClaims, writeClaims } from './headers.ts';
import { bodySource, checkBody, readBody, type WebhookRequest } from './request.ts';
import { checkTolerance, type Field, type Plan, planOf, type Scheme } from './scheme.ts';
import { keysOf } from './secrets.ts';
import { checkTime, currentTime } from './time.ts';

export interface WebhookOptions {
  /** How far the signed time may be from now, either way. The default is the provider's. */
  readonly toleranceSeconds?: number | undefined;
  /** The clock, in Unix milliseconds. */
  readonly now?: (() => number) | undefined;
}

export interface Delivery {
  /** The raw bytes, never a parsed or re-serialised body. */
  readonly body: Input;
  /** The whole public URL, as the provider called it. Needed by the schemes that sign it. */
  readonly url?: string | undefined;
  /** For the schemes that sign it. The default is `POST`. */
  readonly method?: string | undefined;
}

export interface RequestOptions {
  /** By default 32 MiB. */
  readonly maxBodyBytes?: number | undefined;
  /** Needed by the schemes that sign the URL. The request's own comes from its `Host` header, and is not used. */
  readonly url?: string | undefined;
}

/** Only what the signature covers. */
export interface Verified {
  /** Which of the secrets matched. */
  secretIndex: number;
  timestamp?: Date;
  id?: string;
}

type Fields = Record<Field, Chunk | undefined>;

/** Signs and verifies one provider's webhooks. Make it once, at start-up. */
export class Webhook {
  readonly #plan: Plan;
  readonly #keys: readonly Hmac[];
  readonly #tolerance: number;
  readonly #now: () => number;

  /** Several secrets are for rotation: any one may match. A string is read as its provider writes it. */
  constructor(scheme: Scheme, secret: Input | readonly Input[], options?: WebhookOptions) {
    const plan = planOf(scheme);
    const { toleranceSeconds, now = () => Date.now() } = checkOptions(options);
    checkOptionName(options ?? {}, 'tolerance', 'toleranceSeconds');
    if (typeof now !== 'function') throw invalid('now', 'a function', now);
    if (toleranceSeconds !== undefined && !plan.timestamp) {
      throw new HmacError('INVALID_INPUT', `${plan.name} signs no time, so toleranceSeconds would protect nothing.`);
    }
    this.#plan = plan;
    this.#tolerance = checkTolerance(
      toleranceSeconds === undefined ? (plan.timestamp?.toleranceSeconds ?? 0) : toleranceSeconds,
    );
    this.#now = now;
    this.#keys = keysOf(plan, secret);
  }

  /** Returns what the signature covers, or throws a `WebhookError`. */
  verify(delivery: Delivery & { readonly headers: HeaderSource }): Verified {
    const { headers, body, url, method } = checkOptions(delivery, 'delivery');
    const raw = checkBody(body);
    return this.#verify(this.#checkUrl(url), checkMethod(method), readClaims(this.#plan, headers as HeaderSource), raw);
  }

  /** Reads the body of a Fetch `Request` or Node's `IncomingMessage`, verifies it, and returns it. */
  async verifyRequest(request: WebhookRequest, options?: RequestOptions): Promise<Verified & { body: NewBytes }> {
    const { maxBodyBytes = 32 * 2 ** 20, url } = checkOptions(options);
    checkInteger(maxBodyBytes, 'maxBodyBytes', 0);
    const checkedUrl = this.#checkUrl(url);
    const source = bodySource(request);
    // A delivery with bad headers is refused before any of its body is read.
    const claims = readClaims(this.#plan, request.headers);
    const body = await readBody(source, request.headers, maxBodyBytes);
    return { ...this.#verify(checkedUrl, checkMethod(request.method), claims, body), body };
  }

  /** The headers to send, by lower-case name. It signs with every secret if the scheme allows, or else the first. */
  sign(delivery: Delivery & { readonly id?: string | undefined }): Record<string, string> {
    const plan = this.#plan;
    const { body, url, method, id: givenId } = checkOptions(delivery, 'delivery');
    const checkedUrl = this.#checkUrl(url);
    const signed = this.#signedBody(checkBody(body), checkedUrl);
    if (signed === undefined) throw new HmacError('INVALID_INPUT', this.#uncovered());
    const id = plan.id && (givenId ?? `msg_${encode(generateKey(plan.hash), 'hex').slice(0, 32)}`);
    if (id !== undefined && (typeof id !== 'string' || /[^!-~]/.test(id) || !isValidId(plan, id))) {
      throw new HmacError(
        'INVALID_INPUT',
        `id must be printable ASCII without spaces, in a form that ${plan.name} allows.`,
      );
    }
    const timestamp = plan.timestamp && String(currentTime(plan.timestamp, this.#now));
    const fields = { body: signed, timestamp, id, url: this.#urlForms(checkedUrl)[0], method: checkMethod(method) };
    const keys = plan.signature.separator ? this.#keys : this.#keys.slice(0, 1);
    const signatures = keys.map((key) => this.#withTag(key, fields, (tag) => encode(tag, plan.encoding)));
    return writeClaims(plan, { signatures, timestamp, id });
  }

  /** Wipes the secrets. Any later use throws `DESTROYED`. */
  destroy(): void {
    for (const key of this.#keys) key.destroy();
  }

  [DISPOSE](): void {
    this.destroy();
  }

  /** @internal */
  [INSPECT](): string {
    return `Webhook { scheme: '${this.#plan.name}' }`;
  }

  #verify(url: string, method: string, claims: Claims, body: Chunk): Verified {
    const { timestamp: rule } = this.#plan;
    const { timestamp, id, signatures } = claims;
    const signed = this.#signedBody(body, url);
    if (signed === undefined) throw new WebhookError('SIGNATURE_MISMATCH', this.#uncovered());
    for (const form of this.#urlForms(url)) {
      const secretIndex = this.#findSecret({ body: signed, timestamp, id, url: form, method }, signatures);
      if (secretIndex < 0) continue;
      const verified: Verified = { secretIndex };
      if (rule) verified.timestamp = checkTime(rule, this.#tolerance, this.#now, timestamp, body);
      if (id !== undefined) verified.id = id;
      return verified;
    }
    throw new WebhookError(
      'SIGNATURE_MISMATCH',
      'No signature matches. Check the secret, and that the body is the raw bytes.',
    );
  }

  /** The body is hashed once for each secret, however many signatures there are. */
  #findSecret(fields: Fields, signatures: readonly string[]): number {
    const alphabet = checkEncoding(this.#plan.encoding);
    const isAmong = (tag: Uint8Array): boolean =>
      signatures.some((each) => matches(tag, 0, tag.length, each, alphabet));
    return this.#keys.findIndex((key) => this.#withTag(key, fields, isAmong));
  }

  #withTag<Result>(key: Hmac, fields: Fields, use: (tag: Uint8Array) => Result): Result {
    const { template } = this.#plan;
    let tag: Uint8Array | undefined;
    try {
      for (let i = 0; i < template.length; i++) {
        const part = i % 2 === 0 ? template[i] : fields[template[i] as Field];
        if (part !== '') key.update(part as Chunk);
      }
      tag = key.digest();
      return use(tag);
    } finally {
      tag?.fill(0);
      key.reset();
    }
  }

  #checkUrl(url: unknown): string {
    if (!this.#plan.template.includes('url')) return '';
    if (typeof url === 'string' && /^(http|ws)s?:\/\//i.test(url)) return url;
    throw new HmacError(
      'INVALID_INPUT',
      `${this.#plan.name} signs the URL. Pass url as the whole public URL, a string such as 'https://example.com/hook?a=1'.`,
    );
  }

  #urlForms(url: string): readonly string[] {
    return this.#plan.urlForms?.(url) ?? [url];
  }

  #signedBody(body: Chunk, url: string): Chunk | undefined {
    const { signedBody } = this.#plan;
    if (!signedBody) return body;
    const signed = signedBody(typeof body === 'string' ? utf8(body) : body, url);
    return signed === undefined ? undefined : checkInput(signed, 'The result of signedBody');
  }

  #uncovered(): string {
    const { name, bodyRule = 'its signedBody refused it' } = this.#plan;
    return `A ${name} signature cannot cover this body: ${bodyRule}.`;
  }
}

function checkMethod(method: unknown): string {
  if (method === undefined || method === 'POST') return 'POST';
  if (typeof method !== 'string') throw invalid('method', 'a string', method);
  return method.toUpperCase();
}
