import { Modal } from "../shared/modal.js";
import { choose } from "./visitor.js";

/** Back, the display modes, the language, and the code that carries this place to a phone. */
export function enableRail(navigation) {
  const control = (name) => document.querySelector(`[data-kiosk="${name}"]`);
  control("back").addEventListener("click", navigation.back);
  control("language").addEventListener("click", ({ currentTarget }) => {
    choose("lang", currentTarget.value);
    navigation.reload();
  });
  for (const button of document.querySelectorAll("[data-mode]")) {
    button.addEventListener("click", () => {
      const on = document.documentElement.classList.toggle(button.dataset.mode);
      choose(button.dataset.mode, on ? "1" : "");
      if (button.matches("[aria-pressed]")) button.setAttribute("aria-pressed", on);
    });
  }

  const notice = new Modal(document.querySelector(".phone-notice"));
  notice.layer.addEventListener("click", () => notice.close());
  control("phone")?.addEventListener("click", ({ currentTarget }) => {
    const video = document.querySelector("video, audio");
    const at = video || document.querySelector(".reader") ? location.pathname.split("/").pop() : "";
    video?.pause();
    notice.dialog.querySelector("img").src = `${currentTarget.dataset.code}?at=${at}&t=${Math.floor(video?.currentTime ?? 0)}`;
    notice.open();
  });
}
