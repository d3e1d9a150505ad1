import { expect, it } from "vitest";
import { convert } from "../../server/src/study/convert";
import { sourcesOf } from "../support/imports";
import { example, reportOf } from "../support/study";

const CIM = '<?xml version="1.0"?>\n<rdf:RDF xmlns:cim="http://iec.ch/TC57/2013/CIM-schema-cim16#"/>';

it.each([
  ["grid.uct", "grid.uct", "##C 2007.05.01\n##N", /UCTE-DEF.*from_ucte.*MATPOWER .m, PSS\/E .raw, pandapower/],
  ["grid.txt", "grid.txt", "##C 2007.05.01\n##N", /UCTE-DEF/],
  ["grid.xml", "grid.xml", CIM, /CIM \(CGMES\).*from_cim/],
  ["grid.xml", "grid.xml", "<network/>", /This is XML/],
  ["pypsa", "pypsa/buses.csv", "name,v_nom\na,380", /PyPSA/],
  ["grid.sav", "grid.sav", "\0\0", /SAV.*save it as PSS\/E RAW/],
  ["grid.json", "grid.json", '{ "bus": {}, "per_unit": true }', /PowerModels/],
  ["grid.txt", "grid.txt", "function mpc = a\nmpc.bus = [];", /MATPOWER case. End its name with ".m"/],
  ["grid.xlsx", "grid.xlsx", "PK", /not a kind of network that is read/],
])("names the format of %s (%#) in one error, as a case and when converting", async (name, file, text, message) => {
  const errors = [expect.objectContaining({ severity: "error", message: expect.stringMatching(message) })];
  const study = { case: name, analyses: { intact: { type: "state" } } };
  expect((await reportOf(study, { [file]: text })).diagnostics).toEqual(errors);
  expect(sourcesOf({ [file]: text }).open(example(name), convert).diagnostics).toEqual(errors);
});
