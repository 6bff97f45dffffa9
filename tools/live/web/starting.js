// Say that Python is on its way, or why it is not. The kernel alone would show only a small dot.
import { closeButton, hideNotice, showNotice } from "./notices.js";

const NOTICE = "olp-notice";
const PACKAGE_NOTICE = "olp-package";
const folder = new URL("../python/", import.meta.url);
let hasFailed = false;
let isRunning = false;

// Only the first failure is shown: those that follow are its effects.
function fail(reason) {
  if (hasFailed || isRunning) return;
  hasFailed = true;
  showNotice(NOTICE, `Python did not start: ${reason} Reload the page to try again.`);
}

// What loader.js has to say, from the kernel's worker.
function onMessage({ data: { failure, isOptional } }) {
  if (!isOptional) return fail(failure);
  const advice = "A cell that imports it will fail. Reload the page to try again.";
  showNotice(PACKAGE_NOTICE, `${failure} ${advice}`, closeButton(PACKAGE_NOTICE));
}

async function checkFile(address, check) {
  try {
    return await check(address);
  } catch {
    fail(`${address} could not be fetched, or is damaged.`);
  }
}

async function fetchHead(address) {
  const response = await fetch(address, { method: "HEAD" });
  if (!response.ok) throw new Error(response.statusText);
}

async function fetchJson(address) {
  const response = await fetch(address, { cache: "no-cache" });
  return response.json();
}

// loader.js reports on all that it fetches. This checks the files that come before it runs.
export async function checkKernelFiles() {
  showNotice(NOTICE, "Fetching Python. Cells that you run now will start when it is here.");
  new BroadcastChannel("olp-python").onmessage = onMessage;
  checkFile(new URL("loader.js", folder), (address) => import(address));
  const listing = await checkFile(new URL("python.json", folder), fetchJson);
  for (const script of listing?.kernel_scripts ?? []) checkFile(new URL(script, folder), fetchHead);
}

export function reportOnPython(session) {
  function update() {
    const status = session.session?.kernel?.status;
    isRunning = status === "idle" || status === "busy";
    if (!isRunning) return;
    hasFailed = false;
    hideNotice(NOTICE);
  }
  session.statusChanged.connect(update);
  update();
}
