// Follows secrets through a WebAssembly module. Everything loaded from memory is secret, and
// parameters are public. An instruction that it does not know is a fault, so nothing slips past.

import loadWabt from 'wabt';

export const wabt = await loadWabt();

const UNARY = /^(i64\.extend_i32_u|i32\.wrap_i64|i(32|64)\.eqz)$/;
const BINARY =
  /^(i32|i64|v128|i32x4|i64x2)\.(add|sub|mul|and|or|xor|shl|shr_u|rotl|lt_s|eq|ne|extmul_low_i32x4_u)$|^i8x16\.shuffle$/;

/** The instructions that leak, as what each operand steers, in order; and whether there is a result. */
const STEERING = [
  [/\.load/, ['an address'], true],
  [/\.store/, ['an address', null], false],
  [/\.(div|rem)_/, ['a division', 'a division'], true],
  [/^i8x16\.swizzle$/, [null, 'an index'], true],
  [/^select$/, [null, null, 'a branch'], true],
  [/^memory\.fill$/, ['an address', null, 'a length'], false],
  [/^memory\.copy$/, ['an address', 'an address', 'a length'], false],
];

/** Nests the lines of `if`, `loop` and `block` under them. */
function nest(lines) {
  const block = [];
  for (let line = lines.shift(); line !== undefined && line[0] !== 'end'; line = lines.shift()) {
    block.push({
      op: line[0],
      operand: Number(line[1]),
      body: /^(if|loop|block)$/.test(line[0]) ? nest(lines) : undefined,
    });
  }
  return block;
}

function functionsOf(bytes) {
  const text = wabt.readWasm(bytes, {}).toText({});
  return text
    .split(/^ {2}\((?=\w)/m)
    .filter((part) => part.startsWith('func'))
    .map((part) => {
      const [head, ...lines] = part.trim().split('\n');
      const words = lines.map((line) =>
        line
          .replace(/;;.*|\(;.*?;\)|\)+$/g, '')
          .trim()
          .split(/\s+/),
      );
      return {
        params: /\(param ([^)]*)/.exec(head)?.[1].split(' ').length ?? 0,
        returns: head.includes('(result'),
        body: nest(words.filter(([op]) => op !== '(local')),
      };
    });
}

/** The ways in which a secret steers this module. */
export function leaksOf(bytes) {
  const functions = functionsOf(bytes);
  const faults = new Set(functions.length === 0 ? ['there is no code to check'] : []);

  /** Runs a block with `secret`, the set of secret locals. A branch adds that set to its label's. */
  function run(block, secret, labels) {
    const stack = [];
    const pop = (role) => {
      const tainted = stack.pop() ?? true;
      if (tainted && role) faults.add(`a secret reaches ${role}`);
      return tainted;
    };
    for (const { op, operand, body } of block) {
      const steering = STEERING.find(([pattern]) => pattern.test(op));
      if (op.endsWith('.const')) stack.push(false);
      else if (op === 'local.get') stack.push(secret.has(operand));
      else if (op === 'local.set') secret[pop() ? 'add' : 'delete'](operand);
      else if (op === 'drop') pop();
      else if (UNARY.test(op)) stack.push(pop());
      else if (BINARY.test(op)) stack.push([pop(), pop()].includes(true));
      else if (steering) {
        const operands = steering[1].toReversed().map(pop);
        if (steering[2]) stack.push(op.includes('.load') || operands.includes(true));
      } else if (op === 'call' && !functions[operand].returns) {
        for (let i = 0; i < functions[operand].params; i++) pop('a parameter, which counts as public');
      } else if (op === 'br_if') {
        pop('a branch');
        for (const local of secret) labels[operand].add(local);
      } else if (body) {
        if (op === 'if') pop('a branch');
        // A loop runs until no new secret reaches its start. Skipping an `if` is a branch to its end.
        const label = new Set(op === 'block' ? [] : secret);
        for (let known = -1; known < label.size; ) {
          known = op === 'loop' ? label.size : Number.POSITIVE_INFINITY;
          if (op === 'loop') for (const local of label) secret.add(local);
          run(body, secret, [label, ...labels]);
        }
        if (op !== 'loop') for (const local of label) secret.add(local);
      } else faults.add(`${op} is not understood`);
    }
  }

  for (const { body } of functions) run(body, new Set(), [new Set()]);
  return [...faults];
}
