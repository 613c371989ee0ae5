// The recommended rules, for the page's classic script and for the editor's extension.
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
  { files: ["editors/*.js"], languageOptions: { sourceType: "commonjs", globals: globals.node } },
];
