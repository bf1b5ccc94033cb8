// Bundles each view, src/<view>/main.tsx, into dist/<view>.js and dist/<view>.css.
import { copyFileSync, globSync, mkdirSync } from "node:fs";
import { basename, dirname } from "node:path";
import { build, context } from "esbuild";

process.chdir(import.meta.dirname);

/** Each language's texts stay a file of their own. */
const catalogues = {
  name: "catalogues",
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\.\/(en|zh-hans)\.ts$/ }, ({ path }) => ({
      path: `./texts-${basename(path, ".ts")}.js`,
      external: true,
    })),
};

const options = {
  entryPoints: [
    ...globSync("src/*/main.tsx").map((path) => ({ in: path, out: basename(dirname(path)) })),
    { in: "src/ui/plotly.ts", out: "plotly" },
    ...["en", "zh-hans"].map((name) => ({ in: `src/i18n/${name}.ts`, out: `texts-${name}` })),
  ],
  external: ["./plotly.js"], // fetched only when a chart is first shown
  plugins: [catalogues],
  outdir: "dist",
  bundle: true,
  format: "esm",
  target: ["es2022", "chrome111", "firefox117", "safari16.4"],
  minify: true,
  charset: "utf8", // escaped, the Chinese texts compress worse
  sourcemap: true,
  logLevel: "warning",
};

mkdirSync("dist", { recursive: true });
copyFileSync("src/ui/icon.svg", "dist/icon.svg");
if (process.argv.includes("--watch")) await (await context(options)).watch();
else await build(options);
