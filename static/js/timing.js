/** Runs `work` at once, then no sooner than `gapMs` after it finishes. The last call is never dropped. */
export function throttled(work, gapMs) {
  let busy = false;
  let wanted = false;
  return async function run() {
    wanted = busy;
    if (busy) return;
    busy = true;
    try {
      await work();
    } finally {
      setTimeout(() => {
        busy = false;
        if (wanted) run();
      }, gapMs);
    }
  };
}

/** Runs `work` once calls have stopped for `quietMs`, unless `cancel` is called on it first. */
export function debounced(work, quietMs) {
  let timer;
  function run() {
    clearTimeout(timer);
    timer = setTimeout(work, quietMs);
  }
  run.cancel = () => clearTimeout(timer);
  return run;
}
