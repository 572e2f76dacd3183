import assert from "node:assert/strict";
import test from "node:test";
import { rangeInText, reflow } from "../../static/js/reader/texts.js";
import { afterEdit, lineAt, nearestTo, placesByUnit } from "../../static/js/staff/text-places.js";

const TEXT = "𠮷村\n石门";
const PLACES = placesByUnit(TEXT, [[0, 0, 1, 1, 0], [1, 0, 2, 1, 0], null, [0, 2, 1, 3, 1], [1, 2, 2, 3, 1]]);

test("the caret's line is found at both of its ends, after a character of two units", () => {
  assert.deepEqual([0, 3, 4, 6].map((caret) => lineAt(PLACES, TEXT, caret)), [[0, 0, 2, 1], [0, 0, 2, 1], [0, 2, 2, 3], [0, 2, 2, 3]]);
});

test("places follow what is typed, and a new line has none", () => {
  const typed = "新行\n𠮷村\n石门";
  const places = afterEdit(PLACES, TEXT, typed);
  assert.deepEqual([lineAt(places, typed, 1), lineAt(places, typed, 8), nearestTo(places, 1.5, 2.5)], [null, [0, 2, 2, 3], 8]);
  assert.deepEqual(afterEdit(PLACES, TEXT, "𠮷村\n右门"), PLACES);
});

test("a selection in reflowed text is counted in the text's own characters", () => {
  const text = `𠮷${"一".repeat(18)}甲\n乙${"二".repeat(19)}\n末`;
  assert.equal([...text].slice(...rangeInText(text, 20, 22)).join(""), "甲\n乙");
  assert.equal([...text].slice(...rangeInText(text, 21, 999)).join("").slice(0, 1), "乙");
});

test("lines that are all set in run on, and one that is set in further begins a paragraph", () => {
  const [full, indent] = ["一".repeat(20), "\u3000"];
  const text = [indent + full, indent + full, indent + indent + full, `${indent}末`].join("\n");
  assert.equal(reflow(text).length, text.length);
  assert.equal(reflow(text).join(""), `${indent}${full}${full}\n${indent}${indent}${full}末`);
});
