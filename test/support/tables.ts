// Hourly tables and workbooks, written as others write them.
import AdmZip from "adm-zip";
import { readLoadProfile } from "../../server/src/formats/load-profile";

export const HOUR = 3_600_000;
export const two = (number: number) => String(number).padStart(2, "0");

const walls = new Map<string, ReturnType<typeof lookUp>>();
const clocks = new Map<string, Intl.DateTimeFormat>();

/** What clocks and calendars show at an instant, by the platform's own rules for the zone. */
export function wall(time: number, timeZone = "UTC") {
  const key = `${time} ${timeZone}`;
  if (!walls.has(key)) walls.set(key, lookUp(time, timeZone));
  return walls.get(key);
}

function lookUp(time: number, timeZone: string) {
  const fields = { year: "numeric", month: "numeric", day: "numeric", hour: "numeric", minute: "numeric" } as const;
  if (!clocks.has(timeZone))
    clocks.set(timeZone, new Intl.DateTimeFormat("en-US", { ...fields, hourCycle: "h23", timeZone }));
  const [m, d, y, h, min] = clocks.get(timeZone).format(time).match(/\d+/g).map(Number);
  const ahead = (Date.UTC(y, m - 1, d, h, min) - time) / HOUR;
  return {
    ...{ y, m, d, h, min },
    iso: `${y}-${two(m)}-${two(d)}`,
    us: `${two(m)}/${two(d)}/${y}`,
    dotted: `${two(d)}.${two(m)}.${y}`,
    named: `${two(d)}-${"JanFebMarAprMayJunJulAugSepOctNovDec".slice(3 * m - 3, 3 * m)}-${y}`,
    clock: `${two(h)}:${two(min)}`,
    twelve: `${h % 12 || 12}:${two(min)}:00 ${h < 12 ? "AM" : "PM"}`,
    offset: `${ahead < 0 ? "-" : "+"}${two(Math.abs(ahead))}:00`,
    serial: Date.UTC(y, m - 1, d, h, min) / (24 * HOUR) + 25_569,
  };
}

/** Each step of some whole local days: its start, its hour from 0, and its number within its day from 1. */
export function stepsOf(date: string, days: number, zone = "UTC", minutes = 60) {
  const step = minutes * 60_000;
  let time = Date.parse(date) - 14 * HOUR;
  while (wall(time, zone).iso !== date) time += HOUR;
  const [first, steps, seen] = [time, [], new Set()];
  for (let period = 1; ; time += step, period++) {
    const local = wall(time, zone);
    if (!seen.has(local.iso)) period = 1;
    if (seen.add(local.iso).size > days) return steps;
    const isRepeat = wall(time - HOUR, zone).clock === local.clock;
    const hour = Math.floor((time - first) / HOUR);
    steps.push({ ...local, time, hour, period, isRepeat, utc: wall(time), end: wall(time + step, zone) });
  }
}

/** A load in MW for a case of one bus, and all that is said of it. */
export function loadIn(text: string, options = {}, buses = [{ id: "town", load: 1024 }]) {
  const { value, diagnostics } = readLoadProfile("load.csv", text, buses, { unit: "MW", ...options });
  const megawatts = value?.profile.common && [...value.profile.common].map((factor) => +(1024 * factor).toFixed(6));
  return { ...value, megawatts, diagnostics, messages: diagnostics.map(({ message }) => message) };
}

const NAMESPACE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const linksTo = (links: string[][]) =>
  `<Relationships>${links.map(([type, target], i) => `<Relationship Id="r${i}" Type="${NAMESPACE}/${type}" Target="${target}"/>`).join("")}</Relationships>`;

/** The styles that a cell may take, by writing `[value, style]`. */
export const STYLE = { date: 1, percent: 2, clock: 3, megawatts: 4 };

/** The parts of a workbook. A name that starts with a dot is a hidden sheet's. */
export function workbookParts(sheets: Record<string, unknown[][]>, properties = "") {
  const strings: string[] = [];
  const escaped = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const letters = (i: number): string =>
    (i < 26 ? "" : letters(Math.floor(i / 26) - 1)) + String.fromCharCode(65 + (i % 26));
  const cellOf = (cell, address: string) => {
    if (typeof cell === "string") return `<c r="${address}" t="s"><v>${strings.push(cell) - 1}</v></c>`;
    const [value, style] = [cell].flat();
    return cell === null ? "" : `<c r="${address}"${style ? ` s="${style}"` : ""}><v>${value}</v></c>`;
  };
  const rowOf = (cells, row: number) =>
    `<row r="${row + 1}">${cells.map((cell, i) => cellOf(cell, letters(i) + (row + 1))).join("")}</row>`;
  const names = Object.keys(sheets);
  const tabs = names.map(
    (name, i) => `<sheet name="${escaped(name)}"${name[0] === "." ? ' state="hidden"' : ""} r:id="r${i}"/>`,
  );
  return {
    "_rels/.rels": linksTo([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": `<workbook xmlns:r="${NAMESPACE}"><workbookPr ${properties}/><sheets>${tabs.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": linksTo([
      ...names.map((_, i) => ["worksheet", `sheet${i}.xml`]),
      ["sharedStrings", "/xl/strings.xml"],
      ["styles", "styles.xml"],
    ]),
    "xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[h]:mm"/><numFmt numFmtId="165" formatCode="[Red]0 &quot;MW&quot;"/></numFmts><cellXfs>${[0, 22, 10, 164, 165].map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs></styleSheet>`,
    ...Object.fromEntries(
      names.map((name, i) => [
        `xl/sheet${i}.xml`,
        `<worksheet><sheetData>${sheets[name].map(rowOf).join("")}</sheetData></worksheet>`,
      ]),
    ),
    "xl/strings.xml": `<sst>${strings.map((text) => `<si><t>${escaped(text)}</t></si>`).join("")}</sst>`,
  };
}

export function zipped(parts: Record<string, string>) {
  const zip = new AdmZip();
  for (const [name, xml] of Object.entries(parts)) zip.addFile(name, Buffer.from(xml));
  return zip.toBuffer();
}

export const workbook = (sheets: Record<string, unknown[][]>, properties = "") =>
  zipped(workbookParts(sheets, properties));
