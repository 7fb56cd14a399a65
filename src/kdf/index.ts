export { type HkdfExpandOptions, type HkdfOptions, hkdf, hkdfExpand, hkdfExtract } from './hkdf.ts';
export { type Pbkdf2AsyncOptions, type Pbkdf2Options, pbkdf2, pbkdf2Async } from './pbkdf2.ts';
