import { element } from "../shared/dom.js";

/** Turns a run of headed sections into tabs. Without scripts they simply follow one another. */
export function enableTabs(container) {
  const panels = [...container.children];
  const tabs = panels.map((panel) => {
    const heading = panel.querySelector("h2");
    heading.classList.add("offscreen");
    panel.setAttribute("role", "tabpanel");
    panel.setAttribute("aria-labelledby", `${panel.id}-tab`);
    return element("button", { type: "button", role: "tab", id: `${panel.id}-tab`, "aria-controls": panel.id }, heading.textContent);
  });

  function choose(chosen) {
    tabs.forEach((tab, index) => {
      tab.setAttribute("aria-selected", index === chosen);
      tab.tabIndex = index === chosen ? 0 : -1;
      panels[index].hidden = index !== chosen;
    });
  }

  tabs.forEach((tab, index) => {
    tab.addEventListener("click", () => {
      choose(index);
      history.replaceState(null, "", `#${panels[index].id}`);
    });
    tab.addEventListener("keydown", ({ key }) => {
      const next = tabs[(index + tabs.length + ({ ArrowRight: 1, ArrowLeft: -1 }[key] ?? NaN)) % tabs.length];
      next?.focus();
      next?.click();
    });
  });
  container.prepend(element("div", { role: "tablist" }, ...tabs));
  choose(Math.max(0, panels.findIndex((panel) => panel.id === (location.hash.slice(1) || container.dataset.tabs))));
}
