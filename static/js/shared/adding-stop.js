/** Has staff's link 加入专题 say what is on the screen when it is chosen. `describe()` gives that, as arguments. */
export function enableAddingStop(root, describe) {
  const link = root.querySelector("[data-add-stop]");
  const update = () => {
    const item = new URLSearchParams(link.search).get("item");
    link.search = new URLSearchParams({ item, ...describe() });
  };
  for (const name of ["pointerdown", "click"]) link?.addEventListener(name, update);
}
