// Tabs as ARIA describes them: one stop for the Tab key, and arrows between them.

import { byId } from "./dom.js";

export class Tabs {
  selected;
  #tabs = [...document.querySelectorAll("[role=tab]")];

  constructor({ onChoose }) {
    const choose = (tab) => {
      this.select(tab.getAttribute("aria-controls"));
      tab.focus();
      onChoose(this.selected);
    };
    this.#tabs.forEach((tab, index) => {
      tab.onclick = () => choose(tab);
      tab.onkeydown = (event) => {
        const target = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
        if (target === undefined) return;
        event.preventDefault();
        choose(this.#tabs.at(target % this.#tabs.length));
      };
    });
    this.select("results");
  }

  select(panelId) {
    this.selected = panelId;
    for (const tab of this.#tabs) {
      const id = tab.getAttribute("aria-controls");
      tab.setAttribute("aria-selected", id === panelId);
      tab.tabIndex = id === panelId ? 0 : -1;
      byId(id).hidden = id !== panelId;
    }
  }
}
