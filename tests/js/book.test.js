import assert from "node:assert/strict";
import { test } from "node:test";
import { bookOf } from "./books.js";

test("a book has the shape of its usual page, which a fold-out does not change", () => {
  const book = bookOf("T1 T1.1* T2");
  assert.equal(book.aspect, 0.7);
  assert.deepEqual(book.pages.map((page) => page.wide), [false, true, false]);
});

test("damaged pages have no shape, and a book of nothing else still has one", () => {
  assert.equal(bookOf("T1! T2! T3*").aspect, 1.5);
  assert.equal(bookOf("T1!").aspect, 0.7);
});

test("pages are found by name, and placed by number if they have one", () => {
  const book = bookOf("A1 T7");
  assert.equal(book.positions.get("T00007_00"), 1);
  assert.deepEqual(book.pages.map((page) => book.placeOf(page)), ["A1", "第 7 页"]);
});
