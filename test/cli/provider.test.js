import { createHmac } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { ENV, hmackit, KEY, ok, trouble } from '../support/cli.js';
import { scratch } from '../support/scratch.js';

const BODY = '{"id":1,"items":[2]}';
const SECRET = `whsec_${Buffer.from('some bytes').toString('base64')}`;
const NANO = '2023-11-14T22:13:20.123456789Z';
const HOOK = 'https://example.com/hook?a=1';

const mac = (text, encoding, key = SECRET) => createHmac('sha256', key).update(text).digest(encoding);

const run = (verb, provider, args, input = BODY) =>
  hmackit(scratch({ body: BODY }), [verb, ...KEY, '--provider', provider, ...args], {
    input,
    env: { ...ENV, THE_KEY: SECRET },
  });

const stripeHeader = (time) => `stripe-signature: t=${time},v1=${mac(`${time}.${BODY}`, 'hex')}`;
const now = () => Math.floor(Date.now() / 1000);

test('a body that was pasted after the headers is pointed out, and not used', () => {
  const headers = ['-H', 'Accept: */*', '-H', `x-hub-signature-256: sha256=${mac(BODY, 'hex')}\n\n{"other":1}`];
  expect(run('verify', 'github', headers)).toEqual({
    ...ok('OK\n'),
    stderr: expect.stringMatching(/the body after the headers in --header is not used/),
  });
});

describe('sign --provider', () => {
  test.each([
    ['GitHub', ['body'], [`x-hub-signature-256: sha256=${mac(BODY, 'hex')}`]],
    ['square', ['--url', HOOK], [`x-square-hmacsha256-signature: ${mac(HOOK + BODY, 'base64')}`]],
    [
      'stripe',
      ['--header', 'Stripe-Signature: t=1700000000', '-H', 'Content-Type: application/json'],
      ['content-type: application/json', stripeHeader(1700000000)],
    ],
    [
      'standard-webhooks',
      ['--header', 'webhook-id: msg_1', '--header', 'webhook-timestamp: 5'],
      [
        'webhook-id: msg_1',
        'webhook-timestamp: 5',
        `webhook-signature: v1,${mac(`msg_1.5.${BODY}`, 'base64', 'some bytes')}`,
      ],
    ],
    [
      'hubspot',
      ['--url', HOOK, '--method', 'get', '--header', 'X-HubSpot-Request-Timestamp: 5'],
      ['x-hubspot-request-timestamp: 5', `x-hubspot-signature-v3: ${mac(`GET${HOOK}5`, 'base64')}`],
    ],
    ['lemon-squeezy', [], [`x-signature: ${mac(BODY, 'hex')}`]],
    ['linear', [], [`linear-signature: ${mac(BODY, 'hex')}`]],
    [
      'workos',
      ['--header', 'WorkOS-Signature: v1=old, t=0050'],
      [`workos-signature: t=50,v1=${mac(`50.${BODY}`, 'hex')}`],
    ],
    [
      'twitch',
      [
        '--header',
        `POST /hook HTTP/1.1\r\nA: 1\nA: 2\ntwitch-eventsub-message-id: x\ntwitch-eventsub-message-timestamp: ${NANO}`,
      ],
      [
        'a: 1',
        'a: 2',
        'twitch-eventsub-message-id: x',
        `twitch-eventsub-message-timestamp: ${NANO}`,
        `twitch-eventsub-message-signature: sha256=${mac(`x${NANO}${BODY}`, 'hex')}`,
      ],
    ],
    [
      'svix',
      ['--header', 'svix-id: x', '--header', 'svix-timestamp: 100', '--header', 'svix-signature: v1,old'],
      [
        'webhook-id: x',
        'webhook-timestamp: 100',
        `webhook-signature: v1,${mac(`x.100.${BODY}`, 'base64', 'some bytes')}`,
      ],
    ],
    [
      'square',
      ['--url', 'WS://example.com/'],
      [`x-square-hmacsha256-signature: ${mac(`WS://example.com/${BODY}`, 'base64')}`],
    ],
  ])("prints %s's headers", (provider, args, lines) => {
    expect(run('sign', provider, args)).toEqual(ok(`${lines.join('\n')}\n`));
  });

  test.each(['slack', 'svix', 'paddle', 'twilio', 'zendesk'])('prints what verify takes for %s', (provider) => {
    const { stdout } = run('sign', provider, ['--url', HOOK], 'a=1');
    const verify = (body) => run('verify', provider, ['--url', HOOK, '--header', stdout], body).stdout;
    expect([verify('a=1'), verify('a=2')]).toEqual(['OK\n', 'FAILED\n']);
  });
});

describe('verify --provider', () => {
  test('accepts a recent delivery', () => {
    expect(run('verify', 'stripe', ['--header', stripeHeader(now()), 'body'])).toEqual(ok('body: OK\n'));
  });

  test.each([
    [['--header', stripeHeader(1700000000)], /signature is right, but the time is not/],
    [
      ['--header', stripeHeader(1700000000), '--text', '{}'],
      /No signature matches\..* raw bytes\. 'hmackit explain' may find the cause\.\n$/,
    ],
    [['--header', stripeHeader(1000 * now())], /time is in milliseconds/],
    [[], /stripe-signature header is missing/],
  ])('exits 1 for %j', (args, cause) => {
    expect(run('verify', 'stripe', args)).toEqual({
      status: 1,
      stdout: 'FAILED\n',
      stderr: expect.stringMatching(cause),
    });
  });
});

describe('explain --provider', () => {
  test.each([
    ['a body that was indented', 'stripe', JSON.stringify(JSON.parse(BODY), null, 2), /^To get this signature.*JSON/],
    ['an old time', 'stripe', BODY, /only the time is wrong/],
    ["another provider's header", 'github', BODY, /use the scheme stripe/],
  ])('finds %s', (_, provider, body, finding) => {
    expect(run('explain', provider, ['--header', stripeHeader(1700000000)], body)).toEqual(
      ok(expect.stringMatching(finding)),
    );
  });

  test('exits 1 with the verdict first', () => {
    const { status, stdout } = run('explain', 'stripe', ['--header', stripeHeader(now())], 'other');
    expect([status, stdout]).toEqual([1, expect.stringMatching(/^Nothing reproduces the signature.*\n(.*\n){2,6}$/)]);
  });
});

test.each([
  ['sign', SECRET, [], 'must be one of atlassian, .* lemon-squeezy, .* twilio-sha256, '],
  ['sign', 'twilio', ['--url', SECRET], 'signs the URL; pass .*--url'],
  ['verify', 'square', [], 'signs the URL; pass .*--url'],
  ['sign', 'square', ['--url', `/?next=${HOOK}`], 'signs the URL; pass .*--url'],
  [
    'sign',
    'zendesk',
    ['--header', 'x-zendesk-webhook-signature-timestamp: 5'],
    'the time in --header must be .*RFC 3339',
  ],
  ['sign', 'github', ['body', 'body'], 'only one file'],
  ['sign', 'github', ['-a', 'sha1'], '--algorithm does not go with --provider'],
  ['sign', 'slack', ['--header', 'x-slack-request-timestamp: now'], 'whole number of Unix seconds'],
  ['verify', 'github', ['--header', SECRET], 'Name: value'],
  ['verify', 'github', ['--tag', '00'], 'pass the signature as --header'],
])('%s --provider %s %j is an error that does not show the secret', (verb, provider, args, cause) => {
  const result = run(verb, provider, args);
  expect(result).toEqual(trouble(cause));
  expect(result.stderr).not.toContain(SECRET.slice(6));
});

test("a delivery's flags need --provider", () => {
  expect(hmackit(scratch(), ['sign', ...KEY, '--url', HOOK])).toEqual(trouble('needs --provider'));
});

test('a secret that the scheme refuses is an error, and no verdict on the delivery', () => {
  const args = ['verify', ...KEY, '--provider', 'stripe', '--header', stripeHeader(now())];
  expect(hmackit(scratch(), args, { input: BODY })).toEqual(trouble('wrong prefix'));
});
