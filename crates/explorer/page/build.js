// Joins the script, the style and the WebAssembly into one page: node build.js MODULE.wasm PAGE.html
import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const MOST_BYTES = 3_000_000;
const [module, page] = process.argv.slice(2);
if (!module || !page) throw new Error("run this through `cargo xtask explorer`");

/** @param {string} entry @param {Record<string, string>} define @returns {Promise<{ text: string, inputs: string[] }>} */
async function bundle(entry, define = {}) {
  const built = await build({
    entryPoints: [entry],
    define,
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    metafile: true,
    write: false,
  });
  return {
    text: built.outputFiles.map((file) => file.text).join(""),
    inputs: Object.keys(built.metafile.inputs),
  };
}

/** The licences of the packages in a bundle, which ask to be kept with it. @param {string[]} inputs @returns {Promise<string>} */
async function licences(inputs) {
  const folders = new Set(inputs.flatMap((input) => input.match(/^node_modules\/[^/]+/) ?? []));
  const texts = [...folders].map(
    async (folder) => `${folder.split("/")[1]}\n${await readFile(`${folder}/LICENSE`, "utf8")}`,
  );
  return (await Promise.all(texts)).join("\n").replaceAll("--", "-");
}

const script = await bundle("src/main.ts", {
  WORKER_SOURCE: JSON.stringify((await bundle("src/worker.ts")).text),
});
const parts = [
  `<style>${(await bundle("src/style.css")).text}</style>`,
  `<script id="solver" type="application/octet-stream">${gzipSync(await readFile(module), { level: 9 }).toString("base64")}</script>`,
  `<script type="module">${script.text}</script>`,
  `<!-- ${await licences(script.inputs)} -->`,
];
const html = (await readFile("src/index.html", "utf8")).replace("<!-- bundle -->", () => parts.join("\n"));
const bytes = Buffer.byteLength(html);
if (bytes > MOST_BYTES) throw new Error(`the page has ${bytes} bytes, and may have ${MOST_BYTES}`);
await mkdir(dirname(page), { recursive: true });
await writeFile(`${page}.partial`, html);
await rename(`${page}.partial`, page);
console.log(`${page} (${(bytes / 1e6).toFixed(2)} MB)`);
