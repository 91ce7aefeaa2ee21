// A program in a URL's fragment, which a browser sends to no server. Deflate's checksum finds a damaged one.

const PREFIX = "#program=";
// A short link can inflate a thousandfold.
const MAX_BYTES = 2_000_000;

export class LinkError extends Error {}

const tooLarge = () => new LinkError(`A link holds a program of up to ${MAX_BYTES / 1e6} MB, and this one is larger.`);

export const isProgramLink = (fragment) => fragment.startsWith(PREFIX);

export async function toFragment({ text, path }) {
  const plain = new Blob([JSON.stringify({ text, path })]);
  if (plain.size > MAX_BYTES) throw tooLarge();
  const packed = await new Response(plain.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export async function fromFragment(fragment) {
  let size = 0;
  const limited = new TransformStream({
    transform(chunk, next) {
      size += chunk.length;
      if (size > MAX_BYTES) throw tooLarge();
      next.enqueue(chunk);
    },
  });
  try {
    const base64 = fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
    const packed = new Blob([Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))]);
    const plain = packed.stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limited);
    const { text, path } = await new Response(plain).json();
    if (typeof text === "string" && typeof path === "string") return { text, path };
  } catch {
    if (size > MAX_BYTES) throw tooLarge();
  }
  throw new LinkError("This link is damaged, perhaps cut short when it was copied, so its program was not opened.");
}
