import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { CLI, ENV, shell, tagOf } from '../support/cli.js';
import { scratch } from '../support/scratch.js';

// `script` gives the command a terminal.
describe.skipIf(!spawnSync('script', ['--version'], { encoding: 'utf8' }).stdout?.includes('util-linux'))(
  'on a terminal',
  () => {
    async function onTerminal(command, typed) {
      const child = spawn(
        'script',
        ['-qec', command.replace('hmackit', `"${process.execPath}" "${CLI}"`), '/dev/null'],
        { env: { ...ENV, TERM: 'xterm' } },
      );
      let screen = '';
      child.stdout.on('data', (data) => {
        screen += data;
        if (screen === 'Key: ') child.stdin.write(typed);
      });
      const [status] = await once(child, 'close');
      return { status, screen };
    }

    test('the key is asked for without being shown, even while the message is piped', async () => {
      expect(await onTerminal('printf m | hmackit sign', 'secrex\x7ft\r')).toEqual({
        status: 0,
        screen: `Key: \r\n${tagOf('m')}\r\n`,
      });
      expect(await onTerminal('hmackit sign --text m', 'sec\x03')).toEqual({
        status: 2,
        screen: 'Key: \r\nhmackit: no key was entered\r\n',
      });
    });

    test('-r with no folder does not wait for input', async () => {
      expect(await onTerminal('hmackit sign -r')).toEqual({
        status: 2,
        screen: expect.stringMatching(/^hmackit: -r needs a folder/),
      });
    });

    test('long work shows its progress, and clears it', async () => {
      const slow = '(for i in 1 2 3 4 5 6 7 8; do printf m; sleep 0.3; done) | hmackit sign --key-env THE_KEY';
      const { screen } = await onTerminal(slow);
      expect(screen).toContain('MiB read');
      expect(screen.split('\r\x1b[K').at(-1)).toBe(`${tagOf('mmmmmmmm')}\r\n`);
      expect(shell(scratch(), slow).stderr).toBe('');
    });
  },
);
