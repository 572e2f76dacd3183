/** Sends a zip with a progress bar, since a delivery may take many minutes. */
export function showUpload(form) {
  const [bar, button, notice] = ["progress", "button", ".notice"].map((selector) => form.querySelector(selector));
  const fail = () => {
    [bar.hidden, button.disabled, notice.hidden] = [true, false, false];
    notice.textContent = form.dataset.failed;
  };
  form.addEventListener("submit", (event) => {
    const [file] = form.elements.zip.files;
    // The server explains a file of the wrong kind.
    if (!/\.zip$/i.test(file.name)) return;
    event.preventDefault();
    if (file.size > form.dataset.mostMb * 1024 ** 2) return fail();
    const request = new XMLHttpRequest();
    request.upload.addEventListener("progress", ({ loaded, total }) => (bar.value = loaded / total));
    request.addEventListener("error", fail);
    request.addEventListener("load", () => (/\/\d+$/.test(request.responseURL) ? location.assign(request.responseURL) : fail()));
    request.open("POST", form.action);
    request.send(new FormData(form));
    [bar.hidden, button.disabled, notice.hidden] = [false, true, true];
  });
}
