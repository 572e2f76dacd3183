import { GATEWAY_ERRORS } from "../shared/gateway.js";

const RETRY_MS = 3000;
const PATIENCE_MS = 120000;

/**
 * Sends a file in pieces, and resolves to the server's last answer. It waits out a dropped connection, and the same
 * file sent again goes on where it was. The form has the token, the words for failure, and a `.notice`.
 */
export async function sendInPieces(form, address, file, { name = file.name, piece = 0, onProgress }) {
  const failure = { error: form.dataset.failed };
  let answer = { received: 0, piece };
  while ("received" in answer) {
    const { received: offset } = answer;
    const query = new URLSearchParams({ name, size: file.size, fingerprint: file.lastModified, offset });
    const body = answer.piece ? file.slice(offset, offset + answer.piece) : null;
    const next = await send(form, `${address}?${query}`, body, (loaded) => onProgress(offset + loaded));
    showNotice(form, next ? "" : form.dataset.waiting);
    if (!next) await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    answer = next ?? ((await isReadable(file, offset)) ? { ...answer, piece: 0 } : failure);
  }
  return answer;
}

export function showNotice(form, text) {
  Object.assign(form.querySelector(".notice[role=alert]"), { textContent: text, hidden: !text });
}

/** Resolves to the server's answer, or to null if there was none. */
function send(form, address, body, onProgress) {
  const request = new XMLHttpRequest();
  let timer;
  const bePatient = () => {
    clearTimeout(timer);
    timer = setTimeout(() => request.abort(), PATIENCE_MS);
  };
  request.upload.addEventListener("progress", ({ loaded }) => {
    onProgress(loaded);
    bePatient();
  });
  request.open("POST", address);
  request.responseType = "json";
  request.setRequestHeader("Content-Type", "application/octet-stream");
  request.setRequestHeader("X-CSRFToken", form.elements.csrf_token.value);
  request.send(body);
  bePatient();
  return new Promise((resolve) => request.addEventListener("loadend", () => {
    clearTimeout(timer);
    const isAway = !request.status || GATEWAY_ERRORS.includes(request.status);
    resolve(isAway ? null : request.response ?? { error: form.dataset.failed });
  }));
}

/** A browser reports a file that has been unplugged or changed as it does a lost network. */
function isReadable(file, offset) {
  const reader = new FileReader();
  reader.readAsArrayBuffer(file.slice(offset, offset + 1));
  return new Promise((resolve) => reader.addEventListener("loadend", () => resolve(!reader.error)));
}
