// A notebook that the reader has not edited follows the book. One that they have edited is never
// replaced: they are offered the book's newer edition.
//
// An edition is known by the digest of its text, which the build writes into the notebook's
// metadata. So a notebook is unedited if its text still has that digest.
import { EARLIER_EDITIONS } from "./earlier.js";
import { button, closeButton, hideNotice, showNotice } from "./notices.js";
import { digest, textOf } from "./text.js";

const NOTICE = "olp-edition";

const editionOf = (notebook) => notebook.metadata.olp_edition;

function isEdited(notebook) {
  const now = digest(textOf(notebook));
  return now !== editionOf(notebook) && !EARLIER_EDITIONS.has(now);
}

// The book's notebook of that name, or null if it has none or cannot be reached.
async function fetchFromBook(path) {
  const address = new URL(`../files/${encodeURIComponent(path)}`, import.meta.url);
  try {
    const response = await fetch(address, { cache: "no-cache" });
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  }
}

async function takeAndKeepMine(saver, newest) {
  hideNotice(NOTICE);
  await saver.keepCopy(saver.content, "This is the book's newest edition.");
  saver.show(newest);
  await saver.save();
}

function offer(saver, newest) {
  const news = editionOf(saver.content)
    ? "The book has a newer edition of this notebook."
    : "The book may have a newer edition of this notebook than yours.";
  const take = button("Take it, and keep mine as a copy", () => takeAndKeepMine(saver, newest));
  showNotice(NOTICE, news, take, closeButton(NOTICE, "Not now"));
}

async function compareWithBook(saver) {
  hideNotice(NOTICE);
  const newest = await fetchFromBook(saver.path);
  const mine = saver.content;
  if (!newest || editionOf(mine) === editionOf(newest)) return;
  if (isEdited(mine)) offer(saver, newest);
  else saver.show(newest);
}

export function followTheBook(saver) {
  saver.onReplaced = () => compareWithBook(saver);
  compareWithBook(saver);
}
