// The command's flags: what each means, how they are parsed, and the help that lists them.

import { parseArgs } from 'node:util';
import { escapeName } from './names.ts';

interface Flag {
  readonly short?: string;
  /** What it takes, if it takes a value. */
  readonly value?: string;
  readonly choices?: readonly string[];
  readonly help: string;
  /** Its help in a verb that checks tags, if that differs. */
  readonly helpWhenJudging?: string;
}

const FLAGS = {
  algorithm: { short: 'a', value: 'HASH', help: "the hash (default sha256); see 'hmackit hashes'" },
  'key-file': { value: 'PATH', help: 'read the key from a file' },
  'key-env': { value: 'NAME', help: 'read the key from an environment variable' },
  'key-encoding': {
    value: 'HOW',
    choices: ['text', 'hex', 'base64', 'base64url', 'raw'],
    help: 'text (default), hex, base64, base64url or raw',
  },
  tag: { value: 'TAG', help: 'the expected tag, in hex or base64, with or without a prefix' },
  'tag-length': { value: 'BYTES', help: 'cut tags to this length, at least 10' },
  text: { value: 'STRING', help: 'the message, in place of a file' },
  encoding: {
    value: 'HOW',
    choices: ['hex', 'base64', 'base64url'],
    help: 'hex (default), base64 or base64url',
    helpWhenJudging: 'accept only hex, base64 or base64url (default: any)',
  },
  format: { value: 'STYLE', choices: ['gnu', 'bsd', 'openssl', 'json'], help: 'gnu (default), bsd, openssl or json' },
  recursive: { short: 'r', help: 'sign all files in folders, in a stable order' },
  quiet: { short: 'q', help: 'print only failures' },
  'ignore-missing': { help: 'skip listed files that do not exist' },
  out: { value: 'PATH', help: 'write a new file that only you can read' },
  help: { short: 'h', help: 'show this help' },
} as const satisfies Record<string, Flag>;

type Name = keyof typeof FLAGS;

export type Options = {
  [N in Name]?: (typeof FLAGS)[N] extends { choices: readonly (infer Choice)[] }
    ? Choice
    : (typeof FLAGS)[N] extends { value: string }
      ? string
      : true;
};

export const KEY_FLAGS = ['algorithm', 'key-file', 'key-env', 'key-encoding'] as const;

export interface Command {
  readonly usage: string;
  readonly summary: string;
  readonly details: string;
  readonly example: string;
  readonly flags: readonly Name[];
  readonly mostOperands: number;
  /** Whether its exit status is a verdict, which a closed pipe must not turn into success. */
  readonly judges: boolean;
  run(options: Options, operands: string[]): Promise<number> | number;
}

const NEVER_AN_ARGUMENT = 'the key is never an argument, where other users could see it: use --key-file or --key-env';

/** No error quotes a value, since a misplaced one may be a key. */
export function parse(verb: string, command: Command, args: string[]): { options: Options; operands: string[] } {
  if (args.includes('-hmac')) throw new Error(NEVER_AN_ARGUMENT);
  const known = new Map<string, Flag>([...command.flags, 'help' as const].map((name) => [name, FLAGS[name]]));
  const shapes = [...known].map(([name, { short, value }]) => [
    name,
    { type: value ? 'string' : 'boolean', ...(short && { short }) },
  ]);
  // Not strict, which would refuse a base64url tag that starts with a hyphen.
  const { tokens, positionals } = parseArgs({ args, options: Object.fromEntries(shapes), strict: false, tokens: true });
  const options: Record<string, string | true> = {};
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const flag = known.get(token.name);
    const shown = escapeName(token.rawName.slice(0, 24));
    if (!flag && /^(k|key|hmac|secret)$/.test(token.name)) throw new Error(NEVER_AN_ARGUMENT);
    if (!flag) throw new Error(`${verb} has no option ${shown}; see 'hmackit ${verb} --help'`);
    if (!flag.value !== (token.value === undefined))
      throw new Error(`${shown} takes ${flag.value ? `a value, ${flag.value}` : 'no value'}`);
    if (flag.choices && !flag.choices.includes(token.value as string))
      throw new Error(`${shown} must be one of ${flag.choices.join(', ')}`);
    if (flag.value && token.name in options) throw new Error(`${shown} is given twice`);
    options[token.name] = token.value ?? true;
  }
  if (!options.help && positionals.length > command.mostOperands)
    throw new Error(`too many arguments; usage: hmackit ${command.usage}`);
  return { options, operands: positionals };
}

export function helpFor({ usage, summary, details, example, flags, judges }: Command): string {
  const rows = [...flags, 'help' as const].map((name) => {
    const { short, value, help, helpWhenJudging = help }: Flag = FLAGS[name];
    return `  ${`${short ? `-${short},` : '   '} --${name} ${value ?? ''}`.padEnd(26)}${judges ? helpWhenJudging : help}`;
  });
  const prompt = flags.includes('key-file') ? ['With no key option, it asks for the key on the terminal.'] : [];
  return [
    `Usage: hmackit ${usage}`,
    '',
    summary,
    details,
    ...prompt,
    '',
    'Options:',
    ...rows,
    '',
    'Example:',
    `  ${example}`,
  ].join('\n');
}
