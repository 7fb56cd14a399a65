// Gets the key from a file, the environment or the terminal: never from an argument, where `ps` shows it.

import { about } from './failure.ts';
import { parseKey } from './key-text.ts';
import type { Options } from './options.ts';
import { askHidden } from './prompt.ts';
import { readUpTo } from './read.ts';

const MAX_KEY_FILE = 2 ** 20;

async function fromFile(path: string): Promise<Uint8Array> {
  try {
    const bytes = await readUpTo(path, MAX_KEY_FILE);
    if (bytes) return bytes;
    throw new Error('it is over 1 MiB, so it is not a key');
  } catch (error) {
    // A word with no dot or slash may be the key itself, passed by mistake.
    throw about(/[./]/.test(path) ? `key file ${path}` : 'the file named by --key-file', error);
  }
}

/** The system gives us such text with U+FFFD in place of bytes that are not UTF-8. */
export function exactText(text: string, what: string, advice: string): Uint8Array {
  if (text.includes('\ufffd')) throw new Error(`${what} is not valid UTF-8, so its bytes would be altered; ${advice}`);
  return new TextEncoder().encode(text);
}

function fromEnvironment(name: string): Uint8Array {
  const value = process.env[name];
  if (typeof value === 'string') return exactText(value, 'the key', 'use --key-file with --key-encoding raw');
  // `--key-env $SECRET` is an easy slip, so only what looks like a name is repeated.
  const shown = /^[A-Z]{1,12}(_[A-Z\d]{1,12})*$/.test(name) ? name : 'named by --key-env';
  throw new Error(`the environment variable ${shown} is not set; give its name, without a $`);
}

async function fromTerminal(): Promise<Uint8Array> {
  const typed = await askHidden('Key: ');
  if (typed === undefined) throw new Error('no key: pass --key-file PATH or --key-env NAME');
  return exactText(typed, 'the key', 'use --key-file');
}

/** The key's bytes, which the caller wipes. */
export async function readKey(options: Options, parse = parseKey): Promise<Uint8Array> {
  const { 'key-file': path, 'key-env': name, 'key-encoding': encoding = 'text' } = options;
  if (path !== undefined && name !== undefined) throw new Error('pass --key-file or --key-env, not both');
  const stored =
    path !== undefined ? await fromFile(path) : name !== undefined ? fromEnvironment(name) : await fromTerminal();
  try {
    return parse(stored, encoding);
  } finally {
    stored.fill(0);
  }
}
