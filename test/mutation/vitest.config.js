// The quick tests of the mutated folders. The sweeps over every hash would add hours.
export default {
  test: {
    include: [
      'test/mutation/loads.test.js',
      'test/{rules,encodings,update-from,batch,capabilities,known-answers,define-hash}.test.js',
      'test/webhooks/*.test.js',
      'test/security/{awkward-callers,erasure}.test.js',
    ],
    setupFiles: ['test/support/setup.js'],
    testTimeout: 20_000,
    isolate: false,
    env: { HMACKIT_RUNS: '20', HMACKIT_QUICK: '1' },
  },
};
