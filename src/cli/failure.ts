import { getSystemErrorMap } from 'node:util';
import { escapeName } from './names.ts';

export const SUCCESS = 0;
export const MISMATCH = 1;
export const TROUBLE = 2;

/** The cause in plain words: for a system error, without its code, call and path. */
export function causeOf(error: unknown): string {
  const { errno, code, message } = Object(error) as NodeJS.ErrnoException;
  if (code === 'EISDIR') return 'is a folder';
  return getSystemErrorMap().get(errno as number)?.[1] ?? message ?? String(error);
}

/** An error that says which file it is about. */
export const about = (name: string, error: unknown): Error => new Error(`${escapeName(name)}: ${causeOf(error)}`);
