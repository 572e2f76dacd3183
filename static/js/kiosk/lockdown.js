const SLOP = 12;

/** Takes away what the browser would do with a touch: menus, selection, dragging and zoom. */
export function lockDown() {
  const refuse = (event) => event.preventDefault();
  for (const name of ["contextmenu", "selectstart", "dragstart", "auxclick", "gesturestart"]) document.addEventListener(name, refuse);
  document.addEventListener("wheel", (event) => event.ctrlKey && refuse(event), { passive: false });
  const video = document.querySelector("video, audio");
  if (video) video.disablePictureInPicture = video.disableRemotePlayback = true;
  tapDespiteAPalm();
}

/** While anything else rests on the glass, the browser makes no clicks. A second finger's tap still should. */
function tapDespiteAPalm() {
  const landed = new Map();
  document.addEventListener("pointerdown", (event) => {
    if (event.pointerType === "touch" && !event.isPrimary) landed.set(event.pointerId, event);
  });
  document.addEventListener("pointercancel", (event) => landed.delete(event.pointerId));
  document.addEventListener("pointerup", (event) => {
    const start = landed.get(event.pointerId);
    landed.delete(event.pointerId);
    const still = start && Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) < SLOP;
    if (still && event.timeStamp - start.timeStamp < 600) event.target.closest("a, button")?.click();
  });
}
