import { element, setChildren } from "../shared/dom.js";
import { fitted, sizeOf } from "./cropping.js";
import { sideOf } from "./geometry.js";

/** Shows a view at rest. Only its own pages are in the document. */
export function showSpread(container, view, { spine, top, width, height }, forward, pictures) {
  const boxes = [];
  for (const side of view.wide ? [-1] : [-forward, forward]) {
    const shown = sideOf(view, side, forward);
    if (!shown) continue;
    const box = pageBox(shown.face, pictures, view.wide ? width * 2 : width, height);
    if (shown.bound) box.classList.add(side < 0 ? "left" : "right");
    Object.assign(box.style, { left: `${side < 0 ? spine - width : spine}px`, top: `${top}px` });
    boxes.push(box);
  }
  setChildren(container, ...boxes);
}

export function pageBox(face, pictures, width, height) {
  const box = element("div", { class: "page", "data-page": face.page?.name, "data-part": face.part });
  Object.assign(box.style, { width: `${width}px`, height: `${height}px` });
  const image = face.page && pictures.imageOf(face.page, face.part);
  const notice = pictures.noticeFor(face);
  if (image) box.append(windowOn(image, face, width, height));
  else if (notice) box.append(element("p", {}, notice));
  else if (face.page) box.classList.add("loading");
  return box;
}

/** The scan is always the whole page, so that places on it are plain fractions. The window shows the face's part. */
function windowOn(image, { crop, turns, shape }, width, height) {
  const scan = element("div", { class: "scan" }, image);
  const frame = element("div", { class: "scan-window" }, scan);
  const size = fitted(shape, width, height);
  const [across, down] = turns % 2 ? size.reverse() : size;
  const [wide, high] = [across / sizeOf(crop)[0], down / sizeOf(crop)[1]];
  setBounds(frame, (width - across) / 2, (height - down) / 2, across, down);
  setBounds(scan, -crop[0] * wide, -crop[1] * high, wide, high);
  if (turns) frame.style.transform = `rotate(${turns * 90}deg)`;
  return frame;
}

function setBounds({ style }, ...lengths) {
  ["left", "top", "width", "height"].forEach((name, index) => (style[name] = `${lengths[index]}px`));
}
