import { expect, test } from 'vitest';
import { hmackit } from '../support/cli.js';
import { ROOT } from '../support/scratch.js';

test.each([
  ['verify', /--encoding HOW +accept tags only in/],
  ['check', /--encoding HOW +accept tags only in/],
  ['seal', /--out \w+ +write to this file, which may be in the folder/],
  ['audit', /--format \w+ +text \(default\), or json/],
])('%s describes a shared option as it uses it', (verb, line) => {
  expect(hmackit(ROOT, [verb, '--help']).stdout).toMatch(line);
});
