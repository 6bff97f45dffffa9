// Saves the open file, in place of Jupyter's own saving, which waits ten times as long as the last
// save took, and asks which version to destroy when the stored file has changed.
//
// The rule: if the stored text has changed, through an upload, a deletion or another tab, this tab
// takes it. Edits that this tab had not yet saved go into a file of their own.
import { closeButton, hideNotice, showNotice } from "./notices.js";
import { digest, textOf } from "./text.js";

const SAVE_DELAY = 700; // Milliseconds from a change to its saving.
const RETRY_DELAY = 5000;
const COPY_NOTICE = "olp-copy";
const TROUBLE_NOTICE = "olp-unsaved";
const live = new URL("..", import.meta.url);
const otherTabs = new BroadcastChannel(`olp-files ${live.pathname}`);

// Tell the other tabs whenever this one changes a stored file.
export function announceChanges(contents) {
  contents.fileChanged.connect(() => otherTabs.postMessage("changed"));
}

export class Saver {
  #context;
  #contents;
  #format; // "json" for a notebook.
  #savedText; // The stored file's text, when this tab last read or wrote it.
  #savedTime; // And the time at which it had been modified.
  #changes = 0; // Counts changes, so that one that comes during a save is noticed.
  #timer;
  #lastJob = Promise.resolve();
  #hasAskedToPersist = false;

  // Called after the tab has taken a stored file in place of its own.
  onReplaced = () => {};

  constructor(context, contents) {
    this.#context = context;
    this.#contents = contents;
    this.#format = context.contentsModel.format;
    this.#savedText = textOf(this.content);
    this.#savedTime = context.contentsModel.last_modified;

    context.save = () => this.save(); // File → Save and File → Download call this.
    context.model.contentChanged.connect(() => {
      this.#changes += 1;
      this.#saveAfter(SAVE_DELAY);
    });
    otherTabs.addEventListener("message", () => this.#saveAfter(0));
    document.addEventListener("visibilitychange", () => this.#saveQuietly());
    addEventListener("pagehide", () => this.#writeLastEdits());
    this.#inTurn(() => this.#recoverLastEdits());
  }

  get isNotebook() {
    return this.#format === "json";
  }

  get path() {
    return this.#context.path;
  }

  get content() {
    const { model } = this.#context;
    return this.isNotebook ? model.toJSON() : model.toString();
  }

  // Bring the tab and the stored file into agreement.
  save() {
    return this.#inTurn(async () => {
      const isStored = await this.#takeStoredChanges();
      const hasOtherChanges = isStored && this.#context.model.dirty; // Such as new outputs.
      if (this.#hasUnsavedEdits() || hasOtherChanges) await this.#write();
    });
  }

  // Put other content into the tab, which is then saved as any change is.
  show(content) {
    const { model } = this.#context;
    if (this.isNotebook) model.fromJSON(content);
    else model.fromString(textOf(content));
    model.sharedModel.clearUndoHistory();
    model.dirty = true;
  }

  // Store some content beside the open file, under a new name, and say so.
  async keepCopy(content, reason) {
    const path = await this.#unusedPath();
    await this.#store(path, content);
    const page = this.isNotebook ? "notebooks" : "edit";
    const link = document.createElement("a");
    link.href = new URL(`${page}/index.html?path=${encodeURIComponent(path)}`, live);
    link.target = "_blank";
    link.textContent = path;
    showNotice(COPY_NOTICE, `${reason} Your version is kept as `, link, ".", closeButton(COPY_NOTICE));
  }

  // Ask the browser not to clear the files when the disk is short. Firefox asks the reader in
  // turn, so this waits until there is work to keep.
  #askToPersist() {
    if (this.#hasAskedToPersist) return;
    this.#hasAskedToPersist = true;
    navigator.storage?.persist?.().catch(console.warn);
  }

  // Jobs run one after another, and a failure is shown until the file has been saved.
  #inTurn(job) {
    const result = this.#lastJob.then(job);
    this.#lastJob = result.catch((error) => {
      const advice = "Copy your latest changes somewhere else before you close this tab.";
      showNotice(TROUBLE_NOTICE, `This file could not be saved (${error}). ${advice}`);
      this.#saveAfter(RETRY_DELAY);
    });
    return result;
  }

  #saveAfter(milliseconds) {
    // A later change does not put the save off, or steady typing would never be saved.
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.#saveQuietly();
    }, milliseconds);
  }

  #saveQuietly() {
    this.save().catch(console.warn);
  }

  #hasUnsavedEdits() {
    return textOf(this.content) !== this.#savedText;
  }

  // The stored file's description, or null if there is no such file.
  async #lookUp(path) {
    try {
      return await this.#contents.get(path, { content: false });
    } catch (error) {
      if (error.response?.status === 404) return null;
      throw error;
    }
  }

  // Apply the rule above. Returns whether there is a stored file.
  async #takeStoredChanges() {
    const description = await this.#lookUp(this.path);
    if (!description) {
      showNotice(TROUBLE_NOTICE, "This file has been deleted or renamed. Edit it to save it again.");
      return false;
    }
    if (description.last_modified !== this.#savedTime) {
      const stored = await this.#contents.get(this.path, { content: true, format: this.#format });
      const storedText = textOf(stored.content);
      const isNews = storedText !== this.#savedText && storedText !== textOf(this.content);
      if (isNews) await this.#replaceWith(stored.content);
      this.#savedText = storedText;
      this.#savedTime = stored.last_modified;
    }
    if (!this.#context.model.dirty) hideNotice(TROUBLE_NOTICE);
    return true;
  }

  async #replaceWith(content) {
    const mine = this.content;
    const hadUnsavedEdits = this.#hasUnsavedEdits();
    this.show(content); // At once, so that no later keystroke is missing from the copy.
    this.#context.model.dirty = false;
    try {
      if (hadUnsavedEdits) await this.keepCopy(mine, "This file was changed in another tab.");
    } catch (error) {
      this.show(mine);
      throw error;
    }
    this.onReplaced();
  }

  async #write() {
    const changesBefore = this.#changes;
    const content = this.content;
    if (this.#hasUnsavedEdits()) this.#askToPersist();
    const stored = await this.#store(this.path, content);
    this.#savedText = textOf(content);
    this.#savedTime = stored.last_modified;
    if (this.#changes === changesBefore) this.#context.model.dirty = false;
    localStorage.removeItem(this.#lastEditsKey);
    hideNotice(TROUBLE_NOTICE);
  }

  #store(path, content) {
    const type = this.isNotebook ? "notebook" : "file";
    return this.#contents.save(path, { type, format: this.#format, content });
  }

  // For "a.ipynb": "a-mine.ipynb", or else "a-mine-2.ipynb", and so on.
  async #unusedPath() {
    const [, stem, extension] = this.path.match(/^(.*?)(\.[^./]*)?$/);
    for (let number = 1; ; number += 1) {
      const suffix = number === 1 ? "-mine" : `-mine-${number}`;
      const path = stem + suffix + (extension ?? "");
      if (!(await this.#lookUp(path))) return path;
    }
  }

  // A page that is closing cannot wait for a save. It can still write to localStorage, which is
  // small, so the outputs are left out.
  get #lastEditsKey() {
    return `olp-last-edits ${live.pathname}${this.path}`;
  }

  #writeLastEdits() {
    if (!this.#hasUnsavedEdits()) return;
    const content = this.content;
    for (const cell of content.cells ?? []) {
      if (cell.outputs) Object.assign(cell, { outputs: [], execution_count: null });
    }
    const madeFrom = digest(this.#savedText);
    localStorage.setItem(this.#lastEditsKey, JSON.stringify({ madeFrom, content }));
  }

  async #recoverLastEdits() {
    const lastEdits = JSON.parse(localStorage.getItem(this.#lastEditsKey));
    if (lastEdits && textOf(lastEdits.content) !== this.#savedText) {
      if (lastEdits.madeFrom === digest(this.#savedText)) {
        this.show(lastEdits.content);
        await this.#write();
      } else {
        await this.keepCopy(lastEdits.content, "This file has changed since your last edits.");
      }
    }
    localStorage.removeItem(this.#lastEditsKey);
  }
}
