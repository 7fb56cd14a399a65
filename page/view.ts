// All that the page shows. The user's text only ever goes into `textContent`.

import { ENCODINGS } from '../src/bytes/written-tag.ts';
import { encode } from '../src/index.ts';

export const element = <Kind extends HTMLElement = HTMLInputElement>(id: string): Kind =>
  document.getElementById(id) as Kind;

const make = (name: string, textContent: string): HTMLElement =>
  Object.assign(document.createElement(name), { textContent });

export const countBytes = (count: number): string => `${count.toLocaleString('en')} ${count === 1 ? 'byte' : 'bytes'}`;

export function showNote(id: string, text: string, bad = false): void {
  element(id).textContent = text;
  element(id).classList.toggle('bad', bad);
}

export function showTag(tag: Uint8Array | undefined): void {
  for (const encoding of ENCODINGS) {
    element(encoding).textContent = tag ? encode(tag, encoding) : '';
    Object.assign(element(`copy-${encoding}`), { disabled: !tag, textContent: 'Copy' });
  }
}

export function showFile(file: File | undefined): void {
  element('message').hidden = file !== undefined;
  element('chosen').hidden = file === undefined;
  element('file-name').textContent = file?.name ?? '';
}

/** With no headline, it shows nothing. */
export function showVerdict(mood: 'good' | 'bad' | '', headline = '', detail = '', items: string[] = []): void {
  const list = make('ul', '');
  list.append(...items.map((item) => make('li', item)));
  const parts = [headline && make('strong', headline), detail && make('p', detail), items.length > 0 && list];
  element('verdict').className = mood;
  element('verdict').replaceChildren(...parts.filter((part) => typeof part === 'object'));
}

export async function copyTag(encoding: string): Promise<void> {
  const button = element(`copy-${encoding}`);
  try {
    await navigator.clipboard.writeText(element(encoding).textContent ?? '');
    button.textContent = 'Copied';
  } catch {
    // Without the clipboard, the next best is to have it ready to copy by hand.
    getSelection()?.selectAllChildren(element(encoding));
    button.textContent = 'Selected';
  }
}

export function toggleKey(): void {
  const action = element('key').classList.toggle('masked') ? 'Show' : 'Hide';
  Object.assign(element('reveal'), { textContent: action, ariaLabel: `${action} the key` });
}
