// Added to each of JupyterLite's pages: the notebook, the text editor and the list of files.
import { leadLinksToTheBook } from "./links.js";
import { followTheBook } from "./editions.js";
import { announceChanges, Saver } from "./saving.js";
import { checkKernelFiles, reportOnPython } from "./starting.js";

// JupyterLite announces neither its start nor its first document to a script outside it.
async function until(find) {
  while (!find()) await new Promise((resolve) => setTimeout(resolve, 50));
  return find();
}

const page = document.body.dataset.notebook; // "notebooks", "edit", or none for the list.
if (page === "notebooks") {
  leadLinksToTheBook();
  checkKernelFiles();
}

const { shell, serviceManager } = await until(() => window.jupyterapp);
announceChanges(serviceManager.contents);

if (page) {
  const context = await until(() => shell.currentWidget?.context);
  await context.ready;
  const saver = new Saver(context, serviceManager.contents);
  if (saver.isNotebook) {
    reportOnPython(context.sessionContext);
    followTheBook(saver);
  }
}
