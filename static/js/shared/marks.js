import { element } from "./dom.js";

/** `text`, a string or its characters, as nodes, with each `[start, end]` span marked. Spans count characters, as the server does. */
export function withMarks(text, spans) {
  const characters = [...text];
  const piece = (start, end) => characters.slice(start, end).join("");
  const nodes = spans.flatMap(([start, end], index) => [piece(spans[index - 1]?.[1] ?? 0, start), element("mark", {}, piece(start, end))]);
  return [...nodes, piece(spans[spans.length - 1]?.[1] ?? 0)];
}
