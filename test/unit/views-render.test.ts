import { csvParse } from "d3-dsv";
import { describe, expect, it } from "vitest";
import { renderHtml } from "../../server/src/views/html";
import { render } from "../../server/src/views/render";
import { cutSetTable, everySection, reportWith } from "../support/sample-report.mjs";

describe("text", () => {
  it("opens with the finding and the assumptions, and aligns the figures", () => {
    expect(render(reportWith([]), "text").split("\n").slice(0, 15)).toEqual([
      "Sample",
      "",
      "peak (adequacy)",
      "───────────────",
      "Expect 128,900 [± 1,300] MWh to be lost.",
      "The target of LOLP at most 0.05 is missed.",
      "It is most for want of G1.",
      "",
      "Assumptions",
      "  Load  The peak, held all year.",
      "",
      "Figures",
      "  LOLP  0.0846 ± 0.0003        95 % confidence",
      "  EENS  128,900 [± 1,300] MWh  proven bounds",
      "  Target LOLP at most 0.05: missed",
    ]);
  });

  it("cuts a long table, and says how to get the rest", () => {
    const text = render(reportWith([cutSetTable(500)]), "text");
    expect(text).toContain("490 more rows: use --format csv");
    expect(text).not.toContain("L11");
  });

  it("shows control characters in names as escapes", () => {
    const name = "a\u001b[2J\r\u009b\u202eb";
    const text = render({ ...reportWith(everySection(name), { name }), title: name }, "text");
    expect(text).toContain("a\\u001b[2J\\u000d\\u009b\\u202eb");
    expect(text.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Cf}]/u);
  });
});

it.each(["csv", "html"])("%s shows control characters in names as escapes", (format) => {
  const name = "a\u001b[2J\u009b\u202eb";
  const report = { ...reportWith(everySection(name), { name }), title: name };
  const text = format === "csv" ? render(report, format) : renderHtml(report, "");
  expect(text).toContain("a\\u001b[2J\\u009b\\u202eb");
  expect(text.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Cf}]/u);
  if (format === "html") expect(JSON.parse(/id="report">(.*?)<\/script>/.exec(text)[1]).title).not.toContain("\u001b");
});

describe("JSON", () => {
  it("holds results by name, whatever the name, beside what repeats the run", () => {
    const output = JSON.parse(render(reportWith([], { name: "__proto__", result: { shed: 4 } }), "json"));
    expect(Object.entries(output.results)).toEqual([["__proto__", { shed: 4 }]]);
    expect(Object.values(output.seeds)).toEqual([77]);
    expect(output).toMatchObject({ gridrel: 1, version: "1.2.3", diagnostics: [], partial: [] });
  });
});

describe("CSV", () => {
  const linesOf = (sections) => csvParse(render(reportWith(sections), "csv"));

  it("gives a figure's unit and error in their own columns, with every digit", () => {
    expect(linesOf([])[1]).toMatchObject({ quantity: "EENS", value: "128912", unit: "MWh", upper: "130116" });
  });

  it("holds every row of a table, every cell of a heat map and every level of a fuzzy figure", () => {
    const lines = linesOf([cutSetTable(500), ...everySection()]);
    const count = (section: string, quantity: string) =>
      lines.filter((line) => line.section === section && line.quantity === quantity && line.basis !== "centroid")
        .length;
    expect(count("Cut sets", "Probability")).toBe(500);
    expect(count("Heat map", "EENS of Line")).toBe(52 * 168);
    expect(count("Possibility", "EENS of Line")).toBe(2 * 11);
    expect(lines.map(({ section }) => section)).toEqual(
      expect.arrayContaining(everySection().map(({ title = "Note" }) => title)),
    );
  });

  it.each(["=1+1", "+1", "-2+3", "@SUM(A1)", " =1", "\t=1"])("keeps the name %j from being a formula", (name) => {
    const fields = linesOf(everySection(name).filter(({ kind }) => kind !== "heat-map")).flatMap(Object.values);
    expect(fields).toContain(`'${name.replace("\t", "\\u0009")}`);
    expect(fields.filter((field) => field.startsWith(name))).toEqual([]);
  });

  it("leaves a negative number a number, and one that is not finite empty", () => {
    const bars = [-3, NaN].map((value) => ({ label: "G1", value }));
    const lines = linesOf([{ kind: "bars", title: "Slopes", axis: { label: "Slope" }, bars }]);
    expect(lines.slice(-2).map(({ value }) => value)).toEqual(["-3", ""]);
  });
});

describe("HTML", () => {
  it("has its figures, tables, targets, seed and hashes outside any script", () => {
    const page = renderHtml(reportWith([cutSetTable(30)]), "").replace(/<script.*<\/script>/s, "");
    for (const text of ["0.0846 ± 0.0003", "L30, G1", "at most 0.05: missed", "1.2.3", ": 77", "ab".repeat(32)]) {
      expect(page).toContain(text);
    }
  });

  it("lets neither a name nor the script close a tag", () => {
    const name = "</script><img src=x>";
    const page = renderHtml({ ...reportWith(everySection(name), { name }), title: name }, "'</script>'");
    expect(page).not.toContain("<img");
    expect(page.match(/<\/script>/g)).toHaveLength(2);
  });

  it("shows warnings without the folders of the machine that ran it", () => {
    const start = { line: 3, column: 1 };
    const warning = { file: "/home/private/a.case.yaml", start, end: start, severity: "warning", message: "Odd." };
    const page = renderHtml({ ...reportWith([]), diagnostics: [warning] }, "");
    expect(page).toContain("Warning at a.case.yaml:3: Odd.");
    expect(page).not.toContain("private");
  });
});
