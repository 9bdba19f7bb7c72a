// Keeps the part of a page that is marked `data-follows` up to date, by fetching the page again.
const EVERY_MS = 4000;

async function refresh() {
  const shown = document.querySelector("#live[data-follows]");
  if (!shown) return;
  if (!document.hidden) {
    const response = await fetch(location.href).catch(() => null);
    const page = response?.ok && new DOMParser().parseFromString(await response.text(), "text/html");
    const latest = page && page.getElementById("live");
    if (latest && !("follows" in latest.dataset)) return location.reload();
    if (latest && latest.innerHTML !== shown.innerHTML) shown.replaceWith(latest);
  }
  setTimeout(refresh, EVERY_MS);
}

setTimeout(refresh, EVERY_MS);
