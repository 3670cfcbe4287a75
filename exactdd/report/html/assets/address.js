// The part of the address after "#" holds what is on view, so that it can be reloaded and linked.

// Browsers refuse more than some 100 changes in half a minute, and a held key makes more.
const MOST_WRITES = 40;
const WRITE_WINDOW = 30000;
const writes = { times: [], timer: null };

// Each value is a list of whole numbers, or undefined.
function readAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const numbers = (name) => fields.get(name)?.match(/^\d+(,\d+)*$/)?.[0].split(",").map(Number);
  return { run: numbers("run")?.[0], step: numbers("step")?.[0], axes: numbers("axes"), show: fields.get("show") };
}

function writeAddress(fields) {
  const parts = Object.entries(fields).filter(([, value]) => value !== undefined);
  const hash = `#${parts.map(([name, value]) => `${name}=${value}`).join("&")}`;
  const write = () => {
    writes.times.push(performance.now());
    try {
      history.replaceState(null, "", hash);
    } catch {
      // Inside a frame, as in a notebook, the page may have no address of its own.
    }
  };
  clearTimeout(writes.timer);
  if (hash === location.hash) return;
  writes.times = writes.times.filter((time) => time > performance.now() - WRITE_WINDOW);
  if (writes.times.length < MOST_WRITES) write();
  else writes.timer = setTimeout(write, 500);
}
