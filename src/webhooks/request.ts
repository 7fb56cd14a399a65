// Gets the raw body of a delivery, up to a limit.

import { invalid, kindOf } from '../bytes/errors.ts';
import { bytesOf, type Chunk, type NewBytes, sizeOf } from '../bytes/input.ts';
import { checkSource, Reading, type Source } from '../hmac/source.ts';
import { WebhookError } from './error.ts';
import { type HeaderSource, valuesOf } from './headers.ts';

/** A Fetch `Request`, or Node's `IncomingMessage`, whose body nothing has read yet. */
export interface WebhookRequest {
  readonly headers: HeaderSource;
  readonly method?: string | undefined;
}

/** What we use of either kind. */
interface AnyRequest {
  readonly bodyUsed?: boolean;
  readonly body?: (Source & { readonly locked?: boolean }) | null;
  readonly readableDidRead?: boolean;
  readonly readableEnded?: boolean;
  readonly readableEncoding?: string | null;
  arrayBuffer?(): Promise<ArrayBuffer>;
  iterator?(options: { destroyOnReturn: boolean }): AsyncIterable<Uint8Array>;
}

const ADVICE =
  "Call verifyRequest before any body parser, or pass verify the bytes from express.raw({ type: '*/*' }) or request.arrayBuffer().";

const notRaw = (cause: string): WebhookError =>
  new WebhookError('BODY_NOT_RAW', `${cause}, and the signature is over the raw bytes. ${ADVICE}`);

export function checkBody(body: unknown): Chunk {
  const raw = typeof body === 'string' ? body : bytesOf(body);
  if (raw === undefined) throw notRaw(`body is ${kindOf(body)}`);
  return raw;
}

/** Firefox and React Native have no stream for a request's body. */
async function* whole(request: AnyRequest): AsyncGenerator<ArrayBuffer> {
  yield (await request.arrayBuffer?.()) as ArrayBuffer;
}

/** Checks that the body is unread, and returns where to read it from. */
export function bodySource(request: WebhookRequest): Source {
  const given = Object(request) as AnyRequest;
  if (typeof given.arrayBuffer === 'function') {
    if (given.bodyUsed || given.body?.locked) throw notRaw("The request's body has already been read");
    return given.body === undefined ? whole(given) : (given.body ?? []);
  }
  if (typeof given.iterator !== 'function')
    throw invalid('request', "a Fetch Request or Node's IncomingMessage", request);
  if (given.readableDidRead || given.readableEnded) throw notRaw("The request's body has already been read");
  if (given.readableEncoding) throw notRaw('The request is set to decode its body as text');
  // Destroying the request would close the socket before the caller can answer.
  return given.iterator({ destroyOnReturn: false });
}

export async function readBody(source: Source, headers: HeaderSource, limit: number): Promise<NewBytes> {
  const checkSize = (size: number): void => {
    if (size > limit)
      throw new WebhookError('BODY_TOO_LARGE', `The body is over the limit of ${limit} bytes (maxBodyBytes).`);
  };
  checkSize(Number(valuesOf(headers, 'content-length')[0]));
  let body = new Uint8Array(0);
  let size = 0;
  await new Reading().run(checkSource(source), {}, (chunk) => {
    if (typeof chunk === 'string') throw notRaw('The request gives text');
    const end = size + sizeOf(chunk);
    checkSize(end);
    if (end > body.length) {
      const larger = new Uint8Array(Math.min(Math.max(end, 2 * size), limit));
      larger.set(body);
      body = larger;
    }
    body.set(chunk, size);
    size = end;
  });
  return size === body.length ? body : body.slice(0, size);
}
