// Where a view lies on the stage. `spine` is the x of its hinge, and `width` and `height` are one leaf's.

const MARGIN = 6;

/** Two pages fit if pairing them leaves each nearly as large as it would be alone. */
export function twoPagesFit(stage, aspect) {
  const height = (pages) => Math.min(stage.height, stage.width / pages / aspect);
  return height(2) >= height(1) * 0.78;
}

/** `forward` is 1 if later pages lie to the right, and -1 if to the left. */
export function place(view, stage, aspect, forward) {
  const face = view.wide ?? view.single;
  const leaves = view.single ? 1 : 2;
  // A page of nearly the usual shape takes the usual leaf, so that nothing jumps.
  const isUnusual = face?.wide || face?.shape < aspect / 1.3;
  const shape = isUnusual ? face.shape : aspect * leaves;
  const height = Math.max(1, Math.floor(Math.min(stage.height - 2 * MARGIN, (stage.width - 2 * MARGIN) / shape)));
  const width = Math.max(1, Math.round((height * shape) / leaves));
  // A lone page, like a closed book, stands in the middle.
  const lone = view.wide || (view.verso && view.recto) ? 0 : view.verso ? -1 : 1;
  const spine = Math.round(stage.width / 2 - (lone * forward * width) / 2);
  return { spine, top: Math.round((stage.height - height) / 2), width, height };
}

/** What shows on one side of the spine (-1 left, 1 right): a face, and which half of it if it is a fold-out. */
export function sideOf(view, side, forward) {
  if (view.wide) return { face: view.wide, half: side };
  if (view.single) return side === forward ? { face: view.single } : null;
  const face = side === forward ? view.recto : view.verso;
  return face && { face, bound: view.verso && view.recto ? side : 0 };
}

export const between = (from, to, share) => from + (to - from) * share;
