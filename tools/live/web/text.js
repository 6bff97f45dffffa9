// What a reader has written in a file. Running a notebook changes its outputs, but not its text.

// `content` is a notebook's JSON, or the string that another file holds.
export function textOf(content) {
  if (typeof content === "string") return content.replace(/\r\n?/g, "\n"); // As the editor does.
  let text = "";
  for (const cell of content.cells) {
    const source = Array.isArray(cell.source) ? cell.source.join("") : cell.source;
    // Running the last cell adds an empty one, which is no edit.
    if (source) text += `${cell.cell_type}\0${source}\0`;
  }
  return text;
}

// The 64-bit FNV-1a hash, as in tools/copies.py. A page under http:// has no `crypto.subtle`.
export function digest(text) {
  let hash = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(text)) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  }
  return hash.toString(16);
}
