// Decides which values get a variable. A value used once is written into its user, and a variable
// is reused once its value is dead, which makes the code small and easy to compress.

import type { Node, Routine, Statement, WordType } from '../language/program.ts';

export interface Variables {
  /** The type of each variable, parameters first. */
  readonly types: WordType[];
  /** The variable that holds a node. Any other node is written out where it is used. */
  readonly slots: Map<Node, number>;
}

/** A load stays where it is, since a store may follow; so does a copy, which exists for that. */
const isPinned = (node: Node): boolean => node.op === 'copy' || node.op.startsWith('load');

/** Finds the values that are used twice, used in an inner block, or pinned. */
function findKept(body: readonly Statement[]): Set<Node> {
  const usedIn = new Map<Node, (readonly Statement[])[]>();
  const kept = new Set<Node>();
  const visit = (block: readonly Statement[]): void => {
    const use = (node: Node, where = block): unknown => usedIn.set(node, [...(usedIn.get(node) ?? []), where]);
    // Backwards, so that a value nobody uses does not keep its arguments alive.
    for (const statement of [...block].reverse()) {
      if (statement.kind === 'let') {
        const [node] = statement.args;
        const users = usedIn.get(node);
        if (!users) continue;
        if (isPinned(node) || users.length > 1 || users[0] !== block) kept.add(node);
        for (const arg of node.args) use(arg);
      } else {
        if (statement.kind === 'while') visit(statement.body);
        for (const arg of statement.args) use(arg, statement.kind === 'while' ? statement.body : block);
      }
    }
  };
  visit(body);
  return kept;
}

export function assignVariables({ params, body }: Routine): Variables {
  const kept = findKept(body);
  const types = params.map((param) => param.type);
  const slots = new Map(params.map((param, slot) => [param, slot]));
  const taken = new Set(slots.values());

  const reads = (node: Node): Node[] => (kept.has(node) || node.op === 'variable' ? [node] : node.args.flatMap(reads));
  const mentions = (statement: Statement): Node[] => {
    const [first] = statement.args;
    if (statement.kind === 'let') return kept.has(first) ? first.args.flatMap(reads) : [];
    const own = statement.args.flatMap(reads);
    if (statement.kind === 'set') return [...own, statement.variable];
    return statement.kind === 'while' ? [...own, ...statement.body.flatMap(mentions)] : own;
  };

  const visit = (block: readonly Statement[]): void => {
    const lastUse = new Map(block.flatMap((statement) => mentions(statement).map((node) => [node, statement])));
    const declared = new Set<Node>();
    for (const statement of block) {
      if (statement.kind === 'while') visit(statement.body);
      for (const node of mentions(statement)) {
        if (lastUse.get(node) === statement && declared.delete(node)) taken.delete(slots.get(node) as number);
      }
      const node = statement.kind === 'set' ? statement.variable : statement.args[0];
      if ((statement.kind === 'set' || (statement.kind === 'let' && kept.has(node))) && !slots.has(node)) {
        const free = types.findIndex((type, slot) => type === node.type && !taken.has(slot));
        const slot = free >= 0 ? free : types.push(node.type) - 1;
        slots.set(node, slot);
        taken.add(slot);
        declared.add(node);
      }
    }
  };
  visit(body);
  return { types, slots };
}
