import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { onTestFinished, vi } from 'vitest';

/** Until the test ends, `stand(real, ...args)` answers for this function of `node:fs`. Returns the mock, with its calls. */
export function standIn(name, stand = (real, ...args) => real(...args)) {
  const real = fs[name];
  const spy = vi.spyOn(fs, name).mockImplementation((...args) => stand(real, ...args));
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
  return spy;
}

/** Until the test ends, the object has this property, as `process` has another `platform`. */
export function pretend(object, name, value) {
  const old = Object.getOwnPropertyDescriptor(object, name);
  Object.defineProperty(object, name, { value, configurable: true });
  onTestFinished(() => (old ? Object.defineProperty(object, name, old) : delete object[name]));
}
