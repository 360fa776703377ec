// A check on a link that the page wrote. It comes first, so that no cut can take it away and leave the rest.

const CHECK = "check";

/** FNV-1a, of the names and values as they are once any mail program's escapes are undone. */
function checksum(all: URLSearchParams): string {
  let hash = 0x811c9dc5;
  for (const byte of new TextEncoder().encode(all.toString())) hash = Math.imul(hash ^ byte, 0x01000193);
  return (hash >>> 0).toString(36);
}

export function withCheck(all: URLSearchParams): string {
  return `${CHECK}=${checksum(all)}&${all}`;
}

/** A link without a check, as people type it, passes. */
export function withoutCheck(address: string): URLSearchParams {
  const all = new URLSearchParams(address);
  const check = all.get(CHECK);
  all.delete(CHECK);
  if (check === null || check === checksum(all)) return all;
  throw new Error(
    `it was cut short or changed after it was copied. If you changed it yourself, take "${CHECK}=${check}&" out of the address`,
  );
}
