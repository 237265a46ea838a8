// What the console and a saved report share: the theme, the map, moving by arrow keys, and the drawer of explanations.
"use strict";
{
  const root = document.documentElement;
  const on = (type, selector, handle, options) => document.addEventListener(type, event => {
    const target = event.target.closest?.(selector);
    if (target) handle(event, target);
  }, options);

  // A browser may refuse storage, to a saved file above all. The theme then lasts only as long as the page.
  const remembered = use => { try { return use(localStorage); } catch { return null; } };
  root.dataset.theme = remembered(store => store.getItem("theme")) ?? "";
  on("click", "[data-theme-switch]", () => {
    const dark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    root.dataset.theme = dark ? "light" : "dark";
    remembered(store => store.setItem("theme", root.dataset.theme));
  });

  on("click", "[data-panes] > .tabs button", (_, chosen) => {
    const panes = chosen.closest("[data-panes]").querySelectorAll(":scope > .pane");
    chosen.parentElement.querySelectorAll("button").forEach((button, i) => {
      button.setAttribute("aria-pressed", button === chosen);
      panes[i].hidden = button !== chosen;
    });
  });

  // The map. Its view is a centre and a zoom.
  const views = new WeakMap();
  function look(map, change) {
    const svg = map.querySelector("svg"), box = svg.viewBox.baseVal;
    if (!views.has(map)) views.set(map, { width: box.width, height: box.height, x: box.width / 2, y: box.height / 2, zoom: 1 });
    const view = views.get(map), clamp = (value, least, most) => Math.min(most, Math.max(least, value));
    change(view);
    view.zoom = clamp(view.zoom, 1, 64);
    const width = view.width / view.zoom, height = view.height / view.zoom;
    view.x = clamp(view.x, width / 2, view.width - width / 2);
    view.y = clamp(view.y, height / 2, view.height - height / 2);
    svg.setAttribute("viewBox", `${view.x - width / 2} ${view.y - height / 2} ${width} ${height}`);
    svg.style.setProperty("--shrink", 1 / view.zoom);
    map.classList.toggle("near", view.zoom >= map.dataset.labelZoom);
  }

  const pan = (map, x, y) => look(map, view => { view.x += x / view.zoom; view.y += y / view.zoom; });
  const zoomAt = (event, svg, factor) => look(svg.parentElement, view => {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    Object.assign(view, { x: at.x + (view.x - at.x) / factor, y: at.y + (view.y - at.y) / factor, zoom: view.zoom * factor });
  });
  const arrows = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
  on("click", "[data-zoom]", (_, button) => look(button.closest(".map"), view => view.zoom *= button.dataset.zoom));
  on("dblclick", ".map svg", (event, svg) => zoomAt(event, svg, 2));
  on("wheel", ".map svg", (event, svg) => {
    if (!event.ctrlKey && !svg.contains(document.activeElement)) return;
    event.preventDefault();
    zoomAt(event, svg, 2 ** -Math.max(-0.5, Math.min(0.5, event.deltaY / 200)));
  }, { passive: false });
  on("keydown", ".map svg", (event, svg) => {
    const step = arrows[event.key], factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
    if (event.ctrlKey || event.metaKey || !(step || factor)) return;
    event.preventDefault();
    if (step) pan(svg.parentElement, 120 * step[0], 120 * step[1]);
    else look(svg.parentElement, view => view.zoom *= factor);
  });

  let dragged = 0;
  on("pointerdown", ".map svg", () => dragged = 0);
  on("dragstart", ".map svg", event => event.preventDefault());
  on("pointermove", ".map svg", (event, svg) => {
    if (event.buttons !== 1 || (dragged += Math.hypot(event.movementX, event.movementY)) < 5) return;
    svg.setPointerCapture(event.pointerId);
    const scale = (views.get(svg.parentElement)?.width ?? 0) / svg.clientWidth;
    pan(svg.parentElement, -event.movementX * scale, -event.movementY * scale);
  });

  on("input", ".map input", (_, input) => {
    const map = input.closest(".map"), buses = [...map.querySelectorAll("[data-bus]")], wanted = input.value.trim().toLowerCase();
    const name = bus => bus.dataset.bus.toLowerCase();
    const found = wanted && (buses.find(bus => name(bus) === wanted) ?? buses.find(bus => name(bus).includes(wanted)));
    map.querySelector(".found")?.classList.remove("found");
    if (!found) return;
    found.classList.add("found");
    const { e: x, f: y } = found.transform.baseVal[0].matrix;
    look(map, view => Object.assign(view, { x, y, zoom: Math.max(view.zoom, map.dataset.labelZoom) }));
  });
  on("keydown", ".map input", (event, input) => {
    const link = input.closest(".map").querySelector(".found a");
    if (event.key !== "Enter" || !link) return;
    event.preventDefault();
    explain(link);
  });

  // A grid of links is one stop for the tab key. Arrow keys move within it.
  const rove = () => document.querySelectorAll("[data-arrows]:not([data-roving])").forEach(group => {
    const first = group.querySelector("a[aria-current]") ?? group.querySelector("a");
    group.querySelectorAll("a").forEach(link => link.setAttribute("tabindex", link === first ? 0 : -1));
    group.dataset.roving = "";
  });
  document.addEventListener("DOMContentLoaded", rove);
  document.addEventListener("refreshed", rove);
  on("keydown", "[data-arrows] a", (event, link) => {
    const step = arrows[event.key];
    if (!step || event.altKey) return;
    event.preventDefault();
    const links = [...link.closest("[data-arrows]").querySelectorAll("a")], from = link.getBoundingClientRect();
    const distance = other => {
      const to = other.getBoundingClientRect(), down = (to.top - from.top) * step[1];
      return down > 2 ? down + 4 * Math.abs(to.right - from.right) : Infinity;
    };
    const next = step[0] ? links[links.indexOf(link) + step[0]] : links.reduce((best, other) => distance(other) < distance(best) ? other : best, link);
    if (!next) return;
    link.setAttribute("tabindex", -1);
    next.setAttribute("tabindex", 0);
    next.focus();
  });

  // A report holds its explanations as templates. The console fetches each as a page, which also stands by itself.
  async function explain(link) {
    const href = link.getAttribute("href"), drawer = document.querySelector(".drawer");
    const source = href.startsWith("#")
      ? document.getElementById(href.slice(1)).content.cloneNode(true)
      : await fetch(href).then(answer => answer.text()).then(html => new DOMParser().parseFromString(html, "text/html"), () => null);
    const article = source?.querySelector(".why");
    if (!article) return location.assign(href);
    drawer.lastElementChild.replaceChildren(article);
    drawer.showModal();
    drawer.lastElementChild.scrollTop = 0;
  }

  on("click", "a[data-why]", (event, link) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    explain(link);
  });
  on("click", ".drawer", (event, drawer) => event.target === drawer && drawer.close());
}
