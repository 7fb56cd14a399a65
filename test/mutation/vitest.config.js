import { LikeliestFirst } from './order.js';

// The quick tests of the mutated files. The sweeps over every hash would add hours, and `wipes.js` covers erasure.
export default {
  test: {
    include: [
      'test/mutation/loads.test.js',
      'test/hmac/{batch,capabilities,key-objects,mix-ups,rules,update-from}.test.js',
      'test/{bytes,compat,engines,hashes,kdf,otp}/*.test.js',
      'test/explain/{explain,layouts,lines,miscopies,pasted,tag-readings,url-suspects,written-tag}.test.js',
      'test/explain/{delivery,kinds}.thorough.test.js',
      'test/webhooks/{connections,define-scheme,headers,hints,own-fields,providers}.test.js',
      'test/webhooks/{requests,sdk-habits,servers,twilio,verifier}.test.js',
      'test/{sigv4,tokens}/*.test.js',
      'test/cli/{changing-files,check,exact-arguments,failures.thorough,provider,verify}.test.js',
      'test/cli/{help,lines,listing,long-inputs,out,place,read,sign,tally}.test.js',
      'test/cli/{audit,seal,seal-format,seal-parts,seal.thorough,sorted-names}.test.js',
      'test/security/awkward-callers.test.js',
    ],
    setupFiles: [
      'test/support/setup.js',
      'test/mutation/area-setup.js',
      'test/mutation/static-setup.js',
      'test/mutation/command-setup.js',
    ],
    testTimeout: 20_000,
    isolate: false,
    sequence: { sequencer: LikeliestFirst },
    env: { HMACKIT_RUNS: '20' },
  },
};
