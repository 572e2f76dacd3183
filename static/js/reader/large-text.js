// The bars grow too and leave the book less room, which this more than makes up for.
const SCALE = 1.8;

/** A kiosk's 大字 magnifies the book's own words, from where the page begins. The zoom then holds as pages turn. */
export function followLargeText(reader) {
  let needsBeginning = false;
  reader.on("laid-out", () => {
    if (!document.documentElement.classList.contains("large")) return;
    if (!reader.scroller.active) reader.zoom.by(SCALE);
    needsBeginning = true;
    begin();
  });
  function begin() {
    if (!needsBeginning || !reader.zoom.active) return;
    needsBeginning = !reader.pictures.imageOf(reader.page);
    reader.zoom.toBeginning();
  }
  reader.on("shown", begin);
}
