// Network formats that are not read, each with the way to one that is.

interface Foreign {
  name: string;
  /** Matches the name of such a file, or of one in such a folder. */
  file?: RegExp;
  /** Matches its text. */
  text?: RegExp;
  remedy: string;
}

const READ_FORMATS =
  "Gridrel reads its own case files, MATPOWER .m, PSS/E .raw, pandapower .json, PRAS .pras and folders of RTS-GMLC tables.";

const viaPandapower = (load: string): string => `Load it with pandapower's ${load}, and save it with to_json.`;
const exportFrom = (program: string): string => `Open it in ${program}, and save it as PSS/E RAW.`;

/** The first that matches counts. */
const FOREIGN: Foreign[] = [
  { name: "UCTE-DEF", file: /\.ucte?$/i, text: /^##C /, remedy: viaPandapower("from_ucte converter") },
  {
    name: "PowSyBl's IIDM",
    file: /\.[xjb]?iidm$/i,
    text: /^<[^]{0,500}\/schema\/iidm/,
    remedy: "Load it with pypowsybl, and save it in the format PSS/E or MATPOWER.",
  },
  {
    name: "CIM (CGMES)",
    file: /(\.(rdf|cim)|_(EQ|TP|SSH)(_\w+)?\.(xml|zip))$/i,
    text: /^<[^]{0,2000}iec\.ch\/TC57/,
    remedy: viaPandapower("from_cim converter"),
  },
  {
    name: "PyPSA",
    file: /(^buses\.csv|\.nc)$/i,
    remedy: "Copy its buses, lines and generators into RTS-GMLC tables, or into a case file.",
  },
  { name: "PSS/E's RAWX or SAV", file: /\.(rawx|sav)$/i, text: /^\{[^]{0,500}"caseid"/, remedy: exportFrom("PSS/E") },
  { name: "PowerWorld", file: /\.(pwb|aux)$/i, remedy: exportFrom("PowerWorld") },
  { name: "PSLF", file: /\.epc$/i, remedy: exportFrom("PSLF or PowerWorld") },
  { name: "PowerFactory", file: /\.(pfd|dgs)$/i, remedy: exportFrom("PowerFactory") },
  { name: "MATLAB's binary", file: /\.mat$/i, remedy: "Load it in MATPOWER, and write a .m file with savecase." },
  { name: "PYPOWER", file: /\.py$/i, remedy: viaPandapower("from_ppc converter") },
  { name: "Python's pickle", file: /\.(p|pkl|pickle)$/i, remedy: viaPandapower("from_pickle") },
  {
    name: "IEEE Common Data",
    file: /\.(cdf|cf)$/i,
    text: /^.*\nBUS DATA FOLLOWS/,
    remedy: "Convert it with MATPOWER's cdf2mpc.",
  },
  {
    name: "PowerModels",
    text: /^\{[^]*"per_unit"\s*:/,
    remedy: "Load it in PowerModels, and write a .m file with export_matpower.",
  },
  {
    name: "OpenDSS or GridLAB-D",
    file: /\.(dss|glm)$/i,
    remedy: "Write a balanced equivalent of the feeder as a case file.",
  },
];

/** Formats that are read, but only under their own ending. */
const MISNAMED: [RegExp, string][] = [
  [/^[ \t]*mpc\.bus\s*=/m, 'This is a MATPOWER case. End its name with ".m".'],
  [/END OF BUS DATA/i, 'This is a PSS/E RAW file. End its name with ".raw".'],
];

function messageOf(format: Foreign | undefined): string | undefined {
  return format && `This is in ${format.name} format, which is not read. ${format.remedy} ${READ_FORMATS}`;
}

/** What to say of a file with this name, or of a folder that holds these, if they show another tool's format. */
export function foreignByName(names: readonly string[]): string | undefined {
  const format = FOREIGN.find(({ file }) => names.some((name) => file?.test(name)));
  if (names.length === 1 && /\.(h5|hdf5?)$/i.test(names[0]))
    return `If "${names[0]}" is a PRAS system, end its name with ".pras". ${READ_FORMATS}`;
  const isUnknown = names.length === 1 && /\.(csv|xlsx?|zip|sqlite|db)$/i.test(names[0]);
  return (
    messageOf(format) ??
    (isUnknown ? `"${names[0]}" is not a kind of network that is read. ${READ_FORMATS}` : undefined)
  );
}

/** What to say of text that did not read as a case, if it shows another tool's format. */
export function foreignByText(text: string): string | undefined {
  const start = text.trimStart();
  return (
    messageOf(FOREIGN.find((format) => format.text?.test(start))) ??
    MISNAMED.find(([sign]) => sign.test(start))?.[1] ??
    (/^<[?\w]/.test(start) ? `This is XML, which is not read. ${READ_FORMATS}` : undefined)
  );
}
