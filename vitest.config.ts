import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    exclude: ['**/node_modules/**', 'test/runtimes/**', 'test/slow/**'],
    setupFiles: ['test/support/setup.js'],
    // Generous, since no test is about time and the machine may be busy.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
