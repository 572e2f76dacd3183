import assert from "node:assert/strict";
import { test } from "node:test";
import { facesIn, onePageViews, pagesIn, twoPageViews } from "../../static/js/reader/views.js";
import { bookOf } from "./books.js";

// "_" is a blank side, and nothing at all is the outside of a closed book.
const named = (face) => (face ? face.page?.short ?? face.gap?.text ?? "_" : "");
const paired = (...book) => twoPageViews(bookOf(...book))
  .map((view) => (view.wide ? `[${named(view.wide)}]` : `${named(view.verso)}|${named(view.recto)}`)).join(" ");

test("the covers stand alone, and the pages between them pair", () => {
  assert.equal(paired("A1 A2 T1 T2 Z1 Z2"), "|A1 A2|T1 T2|Z1 Z2|");
});

test("an odd page is a recto, after a blank side if need be", () => {
  assert.equal(paired("A1 A2 B1 T1 T2 T3"), "|A1 A2|B1 _|T1 T2|T3");
});

test("an even page is a verso, also as the first page or after another", () => {
  assert.equal(paired("T2 T3"), "T2|T3");
  assert.equal(paired("T2 T4 T5"), "T2|_ T4|T5");
});

test("the last page faces a blank side unless it is the back cover", () => {
  assert.equal(paired("T1 T2"), "|T1 T2|_");
  assert.equal(paired("T1 T2 Z1"), "|T1 T2|_ Z1|");
});

test("an inset takes the side that is free", () => {
  assert.equal(paired("T1 T2 T2.1 T3"), "|T1 T2|T2.1 _|T3");
});

test("a fold-out has a view to itself, and the pages around keep their sides", () => {
  assert.equal(paired("T1 T2 T2.1* T3 T4"), "|T1 T2|_ [T2.1] _|T3 T4|_");
  assert.equal(paired("T1* T2 T3"), "[T1] T2|T3");
});

test("the notice of a gap stands where the lost page would", () => {
  assert.equal(paired("T1 T2 T4 T5", [{ before: 2, text: "3?" }]), "|T1 T2|3? T4|T5");
  const gaps = [{ before: 1, text: "2?" }, { before: 2, text: "4?" }];
  assert.equal(paired("T1 T3", gaps), "|T1 2?|T3 4?|_");
});

test("one at a time, each page and each gap is a view, and none is blank", () => {
  const views = onePageViews(bookOf("A1 T1 T1.1* T3", [{ before: 3, text: "2?" }]));
  assert.deepEqual(views.map((view) => named(view.single)), ["A1", "T1", "T1.1", "2?", "T3"]);
});

test("blank sides and notices are faces but not pages", () => {
  const [, view] = twoPageViews(bookOf("T1 T3", [{ before: 1, text: "2?" }]));
  assert.deepEqual([facesIn(view).length, pagesIn(view).map((page) => page.short)], [2, ["T3"]]);
});

test("whichever pages a book lacks, each of the rest shows once, in order and on its side", () => {
  const all = "A1 A2 B1 T1 T2 T2.1* T3 T4 T4.1 T5 Z1".split(" ");
  for (let kept = 1; kept < 2 ** all.length; kept++) {
    const book = bookOf(all.filter((_, index) => kept & (1 << index)).join(" "));
    const views = twoPageViews(book);
    assert.deepEqual(views.flatMap(pagesIn), book.pages);
    for (const view of views) {
      assert.ok(pagesIn(view).length);
      if (view.verso?.page?.printed) assert.equal(view.verso.page.printed % 2, 0);
      if (view.recto?.page?.printed) assert.equal(view.recto.page.printed % 2, 1);
    }
  }
});
