// On a phone the menus scroll sideways. Each starts with the current page's link in the middle.
for (const link of document.querySelectorAll(".bar nav [aria-current], .tabs [aria-current]")) {
  const menu = link.parentElement;
  const [inner, outer] = [link, menu].map((element) => element.getBoundingClientRect());
  menu.scrollLeft += inner.left - outer.left - (outer.width - inner.width) / 2;
}
