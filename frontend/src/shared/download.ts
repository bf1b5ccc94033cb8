/** Saves a file that the API gives. */

import { request } from "./api.ts";

const TIMEOUT_MS = 120_000;
const KEEP_MS = 60_000;

function fileName(disposition: string): string {
  const encoded = /filename\*=utf-8''([^;]+)/i.exec(disposition)?.[1];
  return encoded
    ? decodeURIComponent(encoded)
    : (/filename="(.*?)"(;|$)/.exec(disposition)?.[1] ?? "");
}

/** Fetched, not linked, so that a refusal appears on the page in words. */
export async function download(path: string): Promise<void> {
  const response = await request(path, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  saveFile(await response.blob(), fileName(response.headers.get("Content-Disposition") ?? ""));
}

export function saveFile(content: Blob, name: string): void {
  const link = document.createElement("a");
  link.download = name;
  link.href = URL.createObjectURL(content);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_MS);
}
