// Bytes as ASCII for a script. Base64 hides their patterns from gzip, which costs a third more. Here
// each of the commonest bytes is one character and any other is two, which costs nothing.

export function pack(bytes) {
  const counts = new Array(256).fill(0);
  for (const byte of bytes) counts[byte]++;
  const ranking = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  const codes = [];
  for (const [rank, byte] of ranking.entries()) {
    const [page, place] = [Math.floor(rank / 86), rank % 86];
    codes[byte] = String.fromCharCode(...(page === 0 ? [] : [120 + page]), 35 + place);
  }
  return [Array.from(bytes, (byte) => codes[byte]).join(""), ranking];
}

/** Its source goes into the package, so it can use nothing else of this file. */
export function unpack(text, ranking) {
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let index = 0; index < text.length; index++) {
    const page = Math.max(0, text.charCodeAt(index) - 120);
    if (page > 0) index++;
    bytes[length++] = ranking[page * 86 + text.charCodeAt(index) - 35];
  }
  return bytes.subarray(0, length);
}
