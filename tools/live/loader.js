// The kernel's worker imports this in place of pyodide.mjs. Pyodide checks the hashes of wheels but
// not those of its own files, and carries on in silence when a download fails.
const here = new URL(".", import.meta.url).href;
const plainFetch = globalThis.fetch.bind(globalThis);
const TYPES = { mjs: "text/javascript", wasm: "application/wasm", zip: "application/zip" };

// web/starting.js shows it. Python can start without an optional file.
function tellPage(failure, isOptional = false) {
  new BroadcastChannel("olp-python").postMessage({ failure, isOptional });
}

// Like `fetch`, but a failure is an error that names the file, and the page is told.
async function fetchOrReport(address, options, isOptional) {
  const response = await plainFetch(address, options).catch(() => null);
  if (response?.ok) return response;
  const failure = `${address} could not be fetched, or is not the file that the book expects.`;
  tellPage(failure, isOptional);
  throw new Error(failure);
}

// Fetches a file that must have this hash, and returns the address of a copy in memory.
async function checkedCopy(address, sha256) {
  const bytes = sha256.match(/../g).map((pair) => parseInt(pair, 16));
  const integrity = `sha256-${btoa(String.fromCharCode(...bytes))}`;
  const response = await fetchOrReport(address, { integrity });
  const type = TYPES[address.split(".").pop()];
  return URL.createObjectURL(new Blob([await response.blob()], { type }));
}

// The `fetch` that Pyodide and the kernel get. It reports on their files, and on no others.
function watchedFetch(copies, listing) {
  const wheels = new Map();
  for (const { name, file_name } of Object.values(listing.lock.packages)) {
    wheels.set(new URL(file_name, here).href, name);
  }
  const kernelFolder = new URL("../extensions/", here).href;
  return (request, options) => {
    const address = `${request.url ?? request}`;
    if (copies.has(address)) return plainFetch(copies.get(address), options);
    if (address.startsWith(kernelFolder)) return fetchOrReport(address, options);
    if (!wheels.has(address)) return plainFetch(request, options);
    const name = wheels.get(address);
    // The book's wheel changes and keeps its name, so a stored copy would fail its check.
    if (name === "olp-book") options = { ...options, cache: "no-cache" };
    const isOptional = !listing.packages.includes(name); // Fetched only when a cell imports it.
    return fetchOrReport(address, options, isOptional);
  };
}

// The kernel installs its own wheels with `runPythonAsync`, and hangs if that fails.
function reportKernelErrors(pyodide) {
  const run = pyodide.runPythonAsync.bind(pyodide);
  pyodide.runPythonAsync = async (...parameters) => {
    try {
      return await run(...parameters);
    } catch (error) {
      const lastLine = error.message.trim().split("\n").pop();
      tellPage(`The kernel's wheels, in ${new URL("../extensions/", here)}, gave "${lastLine}".`);
      throw error;
    }
  };
}

async function start(kernelOptions) {
  const response = await fetchOrReport(`${here}python.json`, { cache: "no-cache" });
  const listing = await response.json();
  const indexURL = new URL(listing.release, here).href;
  const copies = new Map();
  for (const [name, sha256] of Object.entries(listing.runtime)) {
    copies.set(indexURL + name, await checkedCopy(indexURL + name, sha256));
  }
  globalThis.fetch = watchedFetch(copies, listing);

  const { loadPyodide } = await import(copies.get(`${indexURL}pyodide.mjs`));
  const { default: createPyodideModule } = await import(copies.get(`${indexURL}pyodide.asm.mjs`));
  const pyodide = await loadPyodide({
    ...kernelOptions,
    indexURL,
    createPyodideModule,
    packages: listing.packages,
    packageBaseUrl: here,
    lockFileContents: listing.lock,
  });
  const lost = listing.packages.filter((name) => !(name in pyodide.loadedPackages));
  if (lost.length > 0) throw new Error(`${lost.join(", ")} could not be installed.`);

  const sitePackages = pyodide.runPython("__import__('site').getsitepackages()[0]");
  for (const [name, code] of Object.entries(listing.modules)) {
    pyodide.FS.writeFile(`${sitePackages}/${name}`, code);
  }
  reportKernelErrors(pyodide);
  return pyodide;
}

export async function loadPyodide(options) {
  try {
    return await start(options);
  } catch (error) {
    tellPage(error.message);
    throw error;
  }
}
