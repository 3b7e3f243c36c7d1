import { defineConfig } from "vite";

export default defineConfig({
  base: "./",
  worker: { format: "es" },
  build: {
    outDir: "../dist/site",
    emptyOutDir: true,
    // The page's policy allows no data: addresses.
    assetsInlineLimit: 0,
    // The layout engine alone is this large.
    chunkSizeWarningLimit: 2000,
    reportCompressedSize: false,
  },
});
