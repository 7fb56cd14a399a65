/** What `using` calls. Where the runtime lacks it, compilers fall back to the registered symbol. */
export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/** What `console.log` calls in Node, Bun and Deno. */
export const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom');
