import css from "@eslint/css";
import js from "@eslint/js";
import globals from "globals";
import { scripts } from "./scripts/browser-floor/scripts.js";
import { styles } from "./scripts/browser-floor/styles.js";
import { newestEdition } from "./scripts/browser-floor/support.js";

// Our own members that share a name with a newer browser's, and properties that it does no harm to set in vain.
const HARMLESS_NAMES = ["loading", "side", "take", "zip", "disablePictureInPicture", "disableRemotePlayback", "imageSmoothingQuality"];

export default [
  { ignores: [".venv/", "dist/"] },
  { plugins: { css, floor: { rules: { scripts, styles } } } },
  { files: ["**/*.js"], ...js.configs.recommended },
  {
    files: ["static/**/*.js"],
    languageOptions: { ecmaVersion: newestEdition(), globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "floor/scripts": ["error", HARMLESS_NAMES],
      "prefer-const": "error",
      "no-restricted-properties": ["error", { property: "innerHTML", message: "Text from a delivery must stay text." }],
    },
  },
  { files: ["static/js/es5/*.js"], languageOptions: { ecmaVersion: 5, sourceType: "script" } },
  { files: ["tests/js/*.js"], languageOptions: { globals: globals.node } },
  { files: ["static/**/*.css"], language: "css/css", rules: { "floor/styles": "error" } },
];
