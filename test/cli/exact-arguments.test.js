import { describe, expect, test } from 'vitest';
import { exactArguments } from '../../src/cli/arguments/exact.ts';
import { hmackit, KEY, ok, shell, tagOf, trouble } from '../support/cli.js';
import { pretend } from '../support/file-system.js';
import { scratch } from '../support/scratch.js';

describe.runIf(process.platform === 'linux')('an argument that is not UTF-8, beside a file named U+FFFD', () => {
  const run = (script) => shell(scratch({ '\ufffd': 'other' }), `F=$'\\xff'; K='--key-env THE_KEY'; ${script}`);

  test('names its own file', () => {
    expect(run('printf own > $F; hmackit sign $K $F \ufffd')).toEqual(
      ok(`\\${tagOf('own')}  \\xff\n${tagOf('other')}  \ufffd\n`),
    );
    expect(run(`hmackit verify $K --tag ${tagOf('other')} $F`)).toEqual(trouble('xff: no such file'));
  });

  test('does so as the value of an option too', () => {
    expect(run('printf secret > $F; hmackit sign --key-file=$F --text m')).toEqual(ok(`${tagOf('m')}\n`));
    expect(run('hmackit sign $K --text m --out $F; cat $F \ufffd')).toEqual(ok(`${tagOf('m')}\nother`));
    expect(run('hmackit keygen --out $F; wc -c < $F')).toEqual(ok('65\n'));
    expect(
      run('mkdir d$F; touch d$F/{a,$F}; hmackit seal $K d$F --exclude $F --out $F; hmackit audit $K d$F --seal $F'),
    ).toEqual(ok('excluding \\xff\nOK: 1 the same\n'));
  });

  test('is refused where text is needed, or where its bytes are lost', () => {
    expect(run('hmackit sign $K --text $F')).toEqual(trouble('--text is not valid UTF-8'));
    expect(run('hmackit sign --key-env $F --text m')).toEqual(trouble('--key-env is not valid UTF-8'));
    expect(run('npm_lifecycle_script=hmackit hmackit sign $K \ufffd')).toEqual(trouble('argument 4 .*without npx'));
    expect(run('npm_lifecycle_script="node hmackit.js" hmackit sign $K \ufffd').status).toBe(0);
    // A title is written over the arguments that the system keeps.
    expect(run('NODE_OPTIONS=--title=x hmackit sign $K $F')).toEqual(trouble('argument 4 .*lost'));
  });
});

test.each(['win32', 'darwin'])('on %s, U+FFFD in an argument is meant', (platform) => {
  pretend(process, 'platform', platform);
  expect(exactArguments(['sign', '\ufffd'])).toEqual(['sign', '\ufffd']);
});

test("-hmac is OpenSSL's option only where an option can stand", () => {
  const folder = scratch({ '-hmac': 'file' });
  expect(hmackit(folder, ['sign', ...KEY, '--text', '-hmac'])).toEqual(ok(`${tagOf('-hmac')}\n`));
  expect(hmackit(folder, ['sign', ...KEY, '--', '-hmac'])).toEqual(ok(`${tagOf('file')}  -hmac\n`));
  expect(hmackit(folder, ['sign', '--text', '-hmac', '-hmac', 'key'])).toEqual(trouble('never an argument'));
});
