// The one place where bytes become text.

interface Decoded {
  text: string;
  /** Where the text is likely misread, because the file is in a code page other than Windows-1252. */
  doubtAt?: number;
}

/** The well-formed UTF-8 sequences, among bytes read one to a character. */
const UTF8_RUN = /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,1000})/;
/** Western words have few accents in a row. Cyrillic, Chinese or Japanese read as Windows-1252 has little else. */
const FOREIGN_WORD = /[\u0080-\uffff]{4}|[\u0080-\u009f\u0192]/;
/** Two kana, or a word that tables of load have in their headings. */
const JAPANESE = /[\u3041-\u30ff]{2}|万kW|実績|需要|電力|日時|時刻/;
const SAMPLE_BYTES = 4096;

/** Undefined for bytes that are not text, such as a workbook's. */
export function decode(bytes: Uint8Array): Decoded | undefined {
  const unicode = decodeUnicode(bytes);
  const text = plainText(unicode ?? decodeLegacy(bytes));
  if (text.includes("\0")) return undefined;
  const doubtAt = unicode === undefined ? FOREIGN_WORD.exec(text)?.index : undefined;
  const japanese = unicode === undefined ? decodeJapanese(bytes) : undefined;
  return japanese === undefined ? { text, doubtAt } : { text: plainText(japanese) };
}

/** With one kind of line end, and without a byte-order mark or the end-of-file mark of DOS. */
export function plainText(text: string): string {
  const end = text.endsWith("\x1a") ? -1 : undefined;
  return text
    .slice(0, end)
    .replace(/^\ufeff+/, "")
    .replace(/\r\n?/g, "\n");
}

function decodeUnicode(bytes: Uint8Array): string | undefined {
  const wide = utf16Order(bytes);
  return wide ? new TextDecoder(wide).decode(bytes) : decodeStrictly(bytes, "utf-8");
}

function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Shift JIS, in which Japan's operators publish. Other code pages may fit it too, but then give rare characters. */
function decodeJapanese(bytes: Uint8Array): string | undefined {
  const text = decodeStrictly(bytes, "shift_jis");
  return text && JAPANESE.test(text) && !/[\ue000-\uf8ff\uff61-\uff9f]/.test(text) ? text : undefined;
}

/** By the byte-order mark, or else by the zero that UTF-16 puts beside every digit and Latin letter. */
function utf16Order(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const isMostlyZero = (parity: number): boolean =>
    sample.filter((byte, i) => byte === 0 && i % 2 === parity).length > sample.length / 4;
  if (isMostlyZero(1)) return "utf-16le";
  return isMostlyZero(0) ? "utf-16be" : undefined;
}

/** Windows-1252, but for any parts in UTF-8: a file edited on two systems has both. */
function decodeLegacy(bytes: Uint8Array): string {
  const western = new TextDecoder("windows-1252");
  const parts = Buffer.from(bytes).toString("latin1").split(UTF8_RUN);
  return parts
    .map((part, i) => {
      const run = Buffer.from(part, "latin1");
      // Unless it streams, Node 20 decodes this as Latin-1, which has no euro sign, dashes or curved quotes.
      return i % 2 ? run.toString("utf8") : western.decode(run, { stream: true });
    })
    .join("");
}
