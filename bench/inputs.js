/** @typedef {import('../src/index.ts')} Kit */

/** @type {(size: number, seed?: number) => Uint8Array} */
export const bytes = (size, seed = 1) => Uint8Array.from({ length: size }, (_, i) => (i * 151 + seed * 31) >> 1);

/** @type {(size: number) => string} */
export const label = (size) =>
  size >= 2 ** 20 ? `${size / 2 ** 20} MiB` : size >= 1024 ? `${size / 1024} KiB` : `${size} B`;

export const KEY = bytes(32, 7);

/** A different key on each call of the result; all rivals start from the same one. @type {() => () => Uint8Array} */
export function freshKeys() {
  const keys = Array.from({ length: 64 }, (_, i) => bytes(32, i));
  let next = 0;
  return () => keys[next++ & 63];
}

/** Uses many hashes, input types and engines first, as a large program would. @type {(kit: Kit) => void} */
export function mixShapes(kit) {
  const inputs = [
    bytes(20),
    bytes(300).buffer,
    new DataView(bytes(90).buffer),
    new Uint32Array(9),
    'text',
    'é'.repeat(99),
    bytes(5000),
  ];
  if (globalThis.Buffer) inputs.push(Buffer.from('buffer'));
  const hashes = [kit.sha256, kit.sha1, kit.sha512, kit.md5, kit.sha3_256, kit.blake2s256, kit.highwayhash256()];
  for (const engines of [['js'], ['wasm'], undefined]) {
    kit.setEngines(engines);
    for (let i = 0; i < 4000; i++) {
      const [hash, input] = [hashes[i % 7], inputs[i % 9] ?? 'more'];
      const encoding = [undefined, 'hex', 'base64', 'base64url'][i % 4];
      const key = new kit.HmacKey(hash, input);
      key.verify(input, key.sign(input, encoding), encoding);
      key.signMany([input, input, input, input], encoding);
      kit.hmac(hash, input, input, encoding);
      new kit.Hmac(hash, input).update(input).reset().update(input).final(encoding);
    }
  }
}
