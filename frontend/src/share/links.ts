/** Read-only links, as their maker sees them: backend/sharing/links_api.py. */

import { get, send } from "../shared/api.ts";

export interface Link {
  id: number;
  name: string;
  owner: string;
  expires_at: string;
}

const path = (twin: string) => `twins/${encodeURIComponent(twin)}/shares`;
const storageKey = (id: number) => `beamtwin.link.${id}`;

export function listLinks(twin: string): Promise<Link[]> {
  return get(path(twin));
}

/** The server cannot give its address again, so this tab keeps it for a presentation's QR code. */
export async function makeLink(twin: string, name: string, expires_in_s: number) {
  const response = await send("POST", path(twin), { name, expires_in_s });
  const link: Link & { url: string } = await response.json();
  sessionStorage.setItem(storageKey(link.id), link.url);
  return link;
}

export function knownAddress(id: number): string | null {
  return sessionStorage.getItem(storageKey(id));
}

export async function revokeLink(twin: string, id: number): Promise<void> {
  await send("DELETE", `${path(twin)}/${id}`);
  sessionStorage.removeItem(storageKey(id));
}
