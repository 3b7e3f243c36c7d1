// The specifications and public data, which lie beside the checkout.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const sharedPath = (path: string) => fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));
export const sharedText = (path: string) => readFileSync(sharedPath(path), "utf8");
