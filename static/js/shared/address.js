/** Changes the address without adding to the history. A value of null takes its argument out. */
export function changeAddress(values, path = location.pathname, state = history.state) {
  const url = new URL(location.href);
  if (url.pathname !== path) Object.assign(url, { pathname: path, hash: "" });
  for (const [name, value] of Object.entries(values)) {
    if (value === null && url.searchParams.has(name)) url.searchParams.delete(name);
    else if (value !== null && url.searchParams.get(name) !== String(value)) url.searchParams.set(name, value);
  }
  try {
    if (url.href !== location.href || JSON.stringify(state) !== JSON.stringify(history.state)) history.replaceState(state, "", url);
  } catch {
    // Safari allows only so many changes in a while. The next one catches up.
  }
}
