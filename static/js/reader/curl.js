// The shape of a turning leaf: paper rolled over a cylinder. The leaf lies from its spine at x = 0 to its
// edge at x = width, and the point of its edge at height `grab` has been carried to `to`.

const ROUNDEST = 0.085;

/** Paper does not stretch: the carried point stays within reach of both ends of the spine. */
function withinReach(to, width, height, grab) {
  let { x, y } = to;
  for (let pass = 0; pass < 4; pass++) {
    for (const corner of [0, height]) {
      const excess = Math.hypot(x, y - corner) / Math.hypot(width, grab - corner);
      if (excess > 1) [x, y] = [x / excess, corner + (y - corner) / excess];
    }
  }
  return { x, y };
}

/** The cylinder: a point on its axis, the unit `normal` from there towards the edge, and its radius. */
export function curl(width, height, grab, wanted) {
  const to = withinReach(wanted, width, height, grab);
  const distance = Math.hypot(width - to.x, grab - to.y);
  const normal = distance < 0.01 ? { x: 1, y: 0 } : { x: (width - to.x) / distance, y: (grab - to.y) / distance };
  const toSpine = Math.min(...[0, height].map((corner) => normal.x * width + normal.y * (grab - corner)));
  // The roll tightens as it nears the spine, which it may not cross.
  const radius = Math.max(0, Math.min(width * ROUNDEST, distance / 4, (2 * toSpine - distance) / 4));
  const along = (distance + Math.PI * radius) / 2;
  return { axis: { x: width - normal.x * along, y: grab - normal.y * along }, normal, radius };
}

/**
 * Strips of the leaf parallel to the axis, lowest first. Paper from `from` to `to` past the axis is seen from
 * above between `start` and `end`. Each strip is flat, so one affine transform draws it.
 */
export function strips(radius, far) {
  const found = [{ from: -far, to: 0, start: -far, end: 0, back: false }];
  const steps = radius < 1 ? 0 : radius < 12 ? 4 : 12;
  for (let step = 0; step < steps; step++) {
    const [a, b] = [step, step + 1].map((index) => (Math.PI * index) / steps);
    found.push({ from: a * radius, to: b * radius, start: radius * Math.sin(a), end: radius * Math.sin(b), back: step >= steps / 2 });
  }
  found.push({ from: Math.PI * radius, to: Math.PI * radius + far, start: 0, end: -far, back: true });
  return found;
}

/** The part of a convex polygon whose x is between `least` and `most`. */
export function slice(polygon, least, most) {
  const cut = (points, limit, sign) => points.flatMap((point, index) => {
    const next = points[(index + 1) % points.length];
    const [here, there] = [point, next].map(({ x }) => (x - limit) * sign >= 0);
    const crossing = { x: limit, y: point.y + ((next.y - point.y) * (limit - point.x)) / (next.x - point.x) };
    return [...(here ? [point] : []), ...(here !== there ? [crossing] : [])];
  });
  return cut(cut(polygon, least, 1), most, -1);
}
