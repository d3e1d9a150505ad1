import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { stream } from "../../server/src/engine/numerics/statistics/random";
import { readDocument } from "../../server/src/formats/document";
import { example } from "../support/study";

const TYPED = ["", "", "0", "1", "7", "42", ".", "-", "e", " h", ",", "#"];
const SAMPLES = {
  "a.case.yaml": readFileSync(example("rbts.case.yaml"), "utf8").slice(0, 1500).replace(/\n.*$/, "\n"),
  "anchors.yaml":
    "a: &x { b: 1, 2: [3, 4] }\nc: { <<: *x, d: &y 5 }\ne: [*y, 007, '6', !!str 8]\n<<: { f: 9 }\ng: 10 # 11\n",
  "a.json": '{ "a": [1, { "b": 2.5, "3": -4 }], "c": "5" } // 6',
};

it.each(Object.entries(SAMPLES))("%s reads after any edit near a number as it would afresh", (file, original) => {
  const random = stream(1);
  const pick = (items) => items[Math.floor(random() * items.length)];
  let [text, at, unparsed] = [original, 0, 0];
  for (let edit = 0; edit < 150; edit++) {
    if (edit % 3 === 0) {
      readDocument(file, (text = original));
      at = pick([...text.matchAll(/\d/g)]).index + pick([0, 1]);
    }
    text = text.slice(0, at) + pick(TYPED) + text.slice(at + pick([0, 0, 1]));
    const { data, diagnostics, edited, locate } = readDocument(file, text);
    const fresh = readDocument(`${edit}-${file}`, text);
    expect([data, diagnostics.length], text).toEqual([fresh.data, fresh.diagnostics.length]);
    if (!edited) continue;
    unparsed++;
    expect(locate(edited.path).start).toEqual(fresh.locate(edited.path).start);
  }
  expect(unparsed).toBeGreaterThan(5);
});
