// Divides a book into views: what is open at one time. A face is `{ page }`, `{ gap }` for a notice, or `{}`
// for a blank side. `verso` and `recto` are the earlier and later side, whichever way the book reads.

const asItIs = (page) => [{ page, wide: page.wide, shape: page.width / page.height }];

function facesOf(book, framed) {
  const faces = book.pages.map((page) => framed(page));
  for (const gap of [...book.gaps].reverse()) faces.splice(gap.before, 0, [{ gap }]);
  return faces.flat();
}

/** The side that a face must take, if it has one: odd printed pages and the front cover are rectos. */
function properSide({ page }, book) {
  if (!page) return null;
  if (page.position === 0 && page.name[0] === "A") return "recto";
  if (page.position === book.pages.length - 1 && page.name[0] === "Z") return "verso";
  if (!/^\d+$/.test(page.printed ?? "") || page.name.length > "T00001_00".length) return null;
  return page.printed % 2 ? "recto" : "verso";
}

export function twoPageViews(book, framed = asItIs) {
  const views = [];
  let open = { verso: null };
  const close = (recto) => {
    if (open.verso || recto) views.push({ verso: open.verso, recto });
    open = null;
  };
  for (const face of facesOf(book, framed)) {
    const side = properSide(face, book);
    if (open && (face.wide || side === "verso")) close(open.verso && {});
    if (face.wide) views.push({ wide: face });
    else if (open) close(face);
    else if (side === "recto") views.push({ verso: {}, recto: face });
    else open = { verso: face };
  }
  if (open) close(open.verso?.page?.name[0] === "Z" ? null : {});
  return views;
}

export const onePageViews = (book, framed = asItIs) => facesOf(book, framed).map((face) => ({ single: face }));

export const facesIn = (view) => [view.verso, view.recto, view.wide, view.single].filter(Boolean);

export const pagesIn = (view) => facesIn(view).map((face) => face.page).filter(Boolean);
