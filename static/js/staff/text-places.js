// Each place is null, or a character's box and the number of its line. There is one for each UTF-16 unit, as a field counts.

export const placesByUnit = (text, characters) => [...text].flatMap((character, index) => Array(character.length).fill(characters[index] ?? null));

/** Gives the places after one edit. What was typed lies where the characters that it replaced lay. */
export function afterEdit(places, before, after) {
  const shorter = Math.min(before.length, after.length);
  let [start, kept] = [0, 0];
  while (start < shorter && before[start] === after[start]) start += 1;
  while (kept < shorter - start && before[before.length - 1 - kept] === after[after.length - 1 - kept]) kept += 1;
  const replaced = places.slice(start, before.length - kept);
  const typed = Array.from({ length: after.length - kept - start }, (_, index) => replaced[index] ?? null);
  return [...places.slice(0, start), ...typed, ...places.slice(before.length - kept)];
}

/** Gives the box of the printed line that the caret is in, or null. */
export function lineAt(places, text, caret) {
  const [start, end] = [caret && text.lastIndexOf("\n", caret - 1) + 1, `${text}\n`.indexOf("\n", caret)];
  const near = places.slice(caret, end).find(Boolean) ?? places.slice(start, caret).reverse().find(Boolean);
  if (!near) return null;
  const line = places.filter((place) => place?.[4] === near[4]);
  return [Math.min, Math.min, Math.max, Math.max].map((outermost, edge) => outermost(...line.map((place) => place[edge])));
}

/** Gives the offset of the character that is nearest to a point of the page, or -1. */
export function nearestTo(places, x, y) {
  const distances = places.map((place) => (place ? Math.hypot((place[0] + place[2]) / 2 - x, (place[1] + place[3]) / 2 - y) : Infinity));
  return distances.reduce((best, distance, index) => (distance < (distances[best] ?? Infinity) ? index : best), -1);
}
