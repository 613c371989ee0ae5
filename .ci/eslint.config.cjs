// The recommended rules, for a classic script in a browser.
const js = require("@eslint/js");
const globals = require("globals");

module.exports = [
  js.configs.recommended,
  {
    languageOptions: {
      ecmaVersion: 2022,
      sourceType: "script",
      // The page declares a `model` of its own.
      globals: { ...globals.browser, model: "off" },
    },
  },
];
