/** The one place where bytes become text. */
export function decode(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes);
}
