export {
  generateSecret,
  type HotpOptions,
  hotp,
  type TotpOptions,
  totp,
  type VerifyHotpOptions,
  type VerifyTotpOptions,
  verifyHotp,
  verifyTotp,
} from './codes.ts';
export type { Secret } from './parameters.ts';
export { formatOtpUri, type OtpParts, type OtpPartsInput, parseOtpUri } from './uri.ts';
