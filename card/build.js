// Bundles the card into the integration. With --check, fails if the committed bundle differs.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build, transform } from "esbuild";

const bundle = new URL("../custom_components/wattwhen/frontend/wattwhen-card.js", import.meta.url);

const stylesAsText = {
  name: "styles-as-text",
  setup({ onLoad }) {
    onLoad({ filter: /\.css$/ }, async ({ path }) => {
      const { code } = await transform(readFileSync(path, "utf8"), { loader: "css", minify: true });
      return { contents: code, loader: "text" };
    });
  },
};

const { outputFiles } = await build({
  absWorkingDir: fileURLToPath(new URL(".", import.meta.url)),
  entryPoints: ["src/index.ts"],
  banner: { js: "// Built from card/src by `npm --prefix card run build`. Do not edit." },
  bundle: true,
  charset: "utf8",
  format: "esm",
  minify: true,
  plugins: [stylesAsText],
  target: "es2021",
  write: false,
});
const built = outputFiles[0].text;

if (!process.argv.includes("--check")) {
  writeFileSync(bundle, built);
} else if (readFileSync(bundle, "utf8") !== built) {
  console.error("The bundle does not match card/src. Run `npm --prefix card run build`.");
  process.exit(1);
}
