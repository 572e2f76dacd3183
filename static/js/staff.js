import { enhance } from "./shared/enhance.js";
import { enableDropping } from "./staff/dropping.js";
import { enableKeys } from "./staff/keys.js";
import { followProgress } from "./staff/progress.js";
import { enableProofreading } from "./staff/proofreading.js";
import { enableSelectAll } from "./staff/selection.js";
import { enableSubtitleEditing } from "./staff/subtitles.js";
import { guardUnsaved } from "./staff/unsaved.js";
import { showUpload } from "./staff/upload.js";

enhance(() => {
  document.querySelectorAll("[data-progress]").forEach(followProgress);
  document.querySelectorAll("[data-upload]").forEach(showUpload);
  document.querySelectorAll("[data-dropping]").forEach(enableDropping);
  document.querySelectorAll("[data-select-all]").forEach(enableSelectAll);
  document.querySelectorAll("[data-proof]").forEach(enableProofreading);
  document.querySelectorAll("[data-subtitles]").forEach(enableSubtitleEditing);
  document.querySelectorAll("[data-unsaved]").forEach(guardUnsaved);
  enableKeys();
});
