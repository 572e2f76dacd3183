import { GATEWAY_ERRORS } from "../shared/gateway.js";

/** Has the browser ask before what was typed in a form is left behind, and stays on it while the server is away. */
export function guardUnsaved(form) {
  let [isChanged, isAsking] = [false, false];
  form.addEventListener("input", () => (isChanged = true));
  form.addEventListener("submit", async (event) => {
    const { submitter } = event;
    // Safari 14 does not say which button it was.
    if (!submitter) isChanged = false;
    if (!isChanged) return;
    // The browser's error page would take this one's place in the history, so Back could not return to the typing.
    event.preventDefault();
    if (isAsking) return;
    isAsking = true;
    const isThere = await serverAnswers();
    [isChanged, isAsking] = [!isThere, false];
    if (isThere) return submitter.click();
    dispatchEvent(new Event("stayed"));
    alert(form.closest("main").dataset.notSaved);
  });
  addEventListener("beforeunload", (event) => {
    if (!isChanged) return;
    event.preventDefault();
    event.returnValue = true;
  });
}

function serverAnswers() {
  const asking = fetch(location.href, { method: "HEAD", cache: "no-store" });
  return asking.then(({ status }) => !GATEWAY_ERRORS.includes(status), () => false);
}
