import { curl, slice, strips } from "./curl.js";

/**
 * Paints a turning leaf with its shadows. `pen` has its origin at the top of the spine, with x towards the
 * leaf's edge; `mirrored` says that this is leftwards on the screen.
 */
export function paintLeaf(pen, { width, height, grab, to, front, back, mirrored }) {
  const { axis, normal, radius } = curl(width, height, grab, to);
  const lifted = Math.min(1, radius / (width * 0.05));
  const page = pen.getTransform();
  // From here on x runs from the cylinder's axis towards the edge.
  const frame = new DOMMatrix([normal.x, normal.y, -normal.y, normal.x, axis.x, axis.y]);
  const toFrame = frame.inverse();
  const outline = [[0, 0], [width, 0], [width, height], [0, height]].map(([x, y]) => toFrame.transformPoint({ x, y }));
  const inFrame = page.multiply(frame);
  const far = 2 * (width + height);

  pen.setTransform(inFrame);
  const reach = radius + width * 0.22 * lifted;
  fillAll(pen, [slice(outline, 0, reach)], fade(pen, 0, reach + 1, [[0, 0.6 * lifted], [0.35, 0.3 * lifted], [1, 0]]));

  const pieces = strips(radius, far).map((strip) => {
    const stretch = (strip.end - strip.start) / (strip.to - strip.from);
    const bend = new DOMMatrix([stretch, 0, 0, 1, strip.start - strip.from * stretch, 0]);
    // Neighbours overlap a little, or a hairline would show between them.
    const overlap = Math.min(0.6 / Math.abs(stretch), radius / 4);
    return { ...strip, bend, paper: slice(outline, strip.from - overlap, strip.to + overlap), exact: slice(outline, strip.from, strip.to) };
  }).filter((piece) => piece.exact.length > 2);
  const seen = (backs) => pieces.filter((piece) => piece.back === backs).map(({ exact, bend }) => exact.map((point) => bend.transformPoint(point)));

  const paintSide = (isBack, sheet) => {
    for (const piece of pieces.filter(({ back: side }) => side === isBack)) {
      pen.save();
      pen.setTransform(inFrame.multiply(piece.bend));
      trace(pen, [piece.paper]);
      pen.clip();
      pen.setTransform(inFrame.multiply(piece.bend).multiply(toFrame));
      if (isBack !== mirrored) pen.transform(-1, 0, 0, 1, width, 0);
      pen.drawImage(sheet, 0, 0, width, height);
      pen.restore();
    }
  };

  paintSide(false, front);
  if (radius > 0.5) fillAll(pen, seen(false), fade(pen, -radius, radius, [[0, 0], [0.5, 0.1], [1, 0.5]]));
  castShadow(pen, seen(true), width * 0.035 * lifted, 0.05 * lifted);
  paintSide(true, back);
  if (radius > 0.5) fillAll(pen, seen(true), fade(pen, -3 * radius, radius, [[0, 0], [0.55, 0.03], [0.75, 0], [0.9, 0.12], [1, 0.38]], lifted));
  pen.setTransform(page);
}

/** A soft edge from a few ever wider outlines. A real blur would cost more than the rest of the frame. */
function castShadow(pen, polygons, spread, dark) {
  if (spread < 0.5 || !polygons.length) return;
  pen.lineJoin = "round";
  pen.strokeStyle = `rgba(0,0,0,${dark})`;
  trace(pen, [hull(polygons.flat())]);
  for (const share of [1, 0.72, 0.48, 0.28, 0.12]) {
    pen.lineWidth = spread * 2 * share;
    pen.stroke();
  }
}

function hull(points) {
  const sorted = [...points].sort((a, b) => a.x - b.x || a.y - b.y);
  const half = (list) => list.reduce((kept, point) => {
    while (kept.length > 1) {
      const [a, b] = kept.slice(-2);
      if ((b.x - a.x) * (point.y - a.y) > (b.y - a.y) * (point.x - a.x)) break;
      kept.pop();
    }
    return [...kept, point];
  }, []).slice(0, -1);
  return [...half(sorted), ...half(sorted.reverse())];
}

function fade(pen, from, to, stops, strength = 1) {
  const gradient = pen.createLinearGradient(from, 0, to, 0);
  for (const [at, dark] of stops) gradient.addColorStop(at, `rgba(0,0,0,${dark * strength})`);
  return { gradient, from, to };
}

function trace(pen, polygons) {
  pen.beginPath();
  for (const polygon of polygons) {
    polygon.forEach(({ x, y }, index) => (index ? pen.lineTo(x, y) : pen.moveTo(x, y)));
    pen.closePath();
  }
}

function fillAll(pen, polygons, { gradient, from, to }) {
  trace(pen, polygons.map((polygon) => slice(polygon, from, to + 1)));
  pen.fillStyle = gradient;
  pen.fill();
}
