// Stands in for `host/host.ts` and `native/native.ts` in the builds for runtimes that have neither.

export const host = undefined;
export const native = undefined;
