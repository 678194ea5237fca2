// Makes one step of Back undo one action of the visitor.
//
// Streamlit adds up to three entries to the history for one change of page, among them the old
// page with the new page's query. So only an action's first entry is added; the rest replace it.
if (!Object.hasOwn(history, "pushState")) {
  let acted = false;
  for (const kind of ["pointerup", "click", "keydown"]) {
    addEventListener(kind, () => (acted = true), { capture: true });
  }
  // The app may have spelled out a short link before this script came. That entry has no state, and
  // shows the same as the next, so Back goes on past it.
  const spelledOut = performance.getEntriesByType("navigation")[0]?.name !== location.href;
  addEventListener("popstate", ({ state }) => {
    acted = false;
    if (spelledOut && state === null && !location.hash) history.back();
  });
  history.pushState = (...entry) => {
    History.prototype[acted ? "pushState" : "replaceState"].apply(history, entry);
    acted = false;
  };
}

// In a low window the tabs below the map stand at its very edge, and what they open lies beyond it.
if (!window.locrouteShowsTabs) {
  window.locrouteShowsTabs = true;
  addEventListener("click", ({ target }) => {
    const tab = target.closest?.(".st-key-details [role=tab]");
    if (tab && tab.getBoundingClientRect().top > 0.7 * innerHeight) tab.scrollIntoView({ block: "center", inline: "nearest" });
  }, true);
}
