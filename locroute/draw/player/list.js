// The plan as a list: each open site with its trips, cables or clients. Or what a search has found.

const LISTED = { sites: 60, children: 40, trips: 40, matches: 30 };

class PlanList {
  // onPick and onHover take a target, as focus.js knows them.
  constructor(onPick, onHover) {
    Object.assign(this, { onPick, onHover });
    this.node = element("div", { className: "lr-list", role: "group", "aria-label": "The plan" });
    this.node.onpointerleave = this.node.onfocusout = () => onHover(null);
  }

  // `focus` is what is selected: its site and its trip are opened up.
  show(plan, focus, shade) {
    const rows = around(plan.sites, plan.sites.indexOf(focus?.site), LISTED.sites, plan.site, (site) => {
      const row = { target: { point: site }, name: plan.titleOf(site), note: plan.summaryOf(site).join(" · "), star: true };
      if (plan.holds?.[site] && (plan.trips.length || plan.supply)) row.share = plan.loadOf(site) / plan.holds[site];
      const opened = site === focus?.site || (plan.trips.length && plan.trips.length <= LISTED.trips);
      return [row, ...(opened ? childrenOf(plan, site, focus) : [])].map((each) => ({ ...each, colour: shade(plan.colourAt.get(site)) }));
    });
    this.fill(rows);
  }

  showMatches(plan, points) {
    const row = (point) => ({ target: { point }, name: plan.titleOf(point), note: plan.scene.names?.[point] && plan.scene.ids[point] });
    this.fill(points.length ? around(points, 0, LISTED.matches, "point", row) : [{ remark: "No point has such a name or id." }]);
  }

  // A row that was there before stays in the page, and only what has changed in it needs a new layout.
  fill(rows) {
    const { node, made } = this;
    const held = node.contains(document.activeElement) && document.activeElement.dataset.key;
    this.made = new Map(rows.map((row) => {
      const words = JSON.stringify({ ...row, note: Boolean(row.note), share: row.share !== undefined, colour: null });
      const line = made?.get(words) ?? (row.remark ? element("div", { className: "lr-small" }, row.remark) : this.button(row));
      if (!row.remark) showFigures(line, row);
      return [words, line];
    }));
    const lines = [...this.made.values()];
    setChildren(node, lines);
    this.rows = new Map(lines.filter((line) => line.dataset.key).map((line) => [line.dataset.key, line]));
    this.rows.get(held)?.focus({ preventScroll: true });
  }

  button({ target, name, note, star, depth = 0, share }) {
    const button = element(
      "button",
      { type: "button", className: `lr-row lr-depth-${depth}`, onclick: () => this.onPick(target) },
      star && element("span", { className: "lr-star", "aria-hidden": true }, "★"),
      element("span", { className: "lr-name", title: name }, name),
      share !== undefined && element("span", { className: "lr-gauge" }),
      note && element("span", { className: "lr-figures" }, note),
    );
    button.onpointermove = (event) => event.pointerType !== "touch" && this.onHover(target);
    button.dataset.key = JSON.stringify(target);
    return button;
  }

  // Marks the rows of what is lit. That of a selection is also scrolled to.
  mark(focus, target, selected) {
    const trips = focus && focus.point !== focus.site ? focus.trips.map(({ number }) => ({ trip: number })) : [];
    const keys = (focus ? [target, ...trips, { point: focus.site }] : []).map((each) => JSON.stringify(each));
    for (const [key, row] of this.rows) {
      row.classList.toggle("lr-lit", keys.includes(key));
      row.setAttribute("aria-pressed", key === JSON.stringify(selected));
    }
    return keys.map((key) => this.rows.get(key)).find(Boolean);
  }

  scrollTo(row) {
    const { node } = this;
    if (row.offsetTop < node.scrollTop || row.offsetTop + row.offsetHeight > node.scrollTop + node.clientHeight) {
      node.scrollTop = row.offsetTop - node.clientHeight / 2;
    }
  }
}

function showFigures(button, { note, colour = "gray", share }) {
  button.style.setProperty("--lr-colour", colour);
  if (note) setText(button.lastChild, note);
  const gauge = button.querySelector(".lr-gauge");
  gauge?.style.setProperty("--lr-share", `${100 * Math.min(1, share)}%`);
  gauge?.classList.toggle("lr-over", share > 1 + 1e-9);
}

// Rows for at most `most` of the items, among them the one at `place`, and a remark on the others.
function around(items, place, most, noun, rowsOf) {
  const first = Math.max(0, Math.min(place - most / 2, items.length - most));
  const rows = items.slice(first, first + most).flatMap((item, i) => rowsOf(item, first + i));
  const rest = (count, which) => (count > 0 ? [{ remark: `… ${plural(count, `${which} ${noun}`)}`, beside: rows[0].target }] : []);
  return [...rest(first, "earlier"), ...rows, ...rest(items.length - first - most, "more")];
}

function childrenOf(plan, site, focus) {
  const { scene } = plan;
  const shareOf = (amount, limit) => (limit ? amount / limit : undefined);
  if (plan.trips.length) {
    const [trips, chosen] = [plan.tripsFrom(site), focus && focus.point !== focus.site ? focus.trips[0] : null];
    return around(trips, trips.indexOf(chosen), LISTED.children, "trip", (trip) => {
      const duration = plan.durationOf(trip)?.replace(/^[\d,.]+$/, "takes $&"); // With no unit, it needs a word.
      const note = `load ${loadInWords(trip.load, trip.capacity)} · ${duration ?? plural(trip.stops.length, "stop")}`;
      const row = { target: { trip: trip.number }, depth: 1, name: `Trip ${trip.number}`, note, share: shareOf(trip.load, trip.capacity) };
      const stop = (point, i) => ({ target: { point }, depth: 2, name: `${i + 1}. ${plan.titleOf(point)}`, note: `${stopTimeInWords(plan, trip, i)}delivers ${readable(trip.loads[i])}` });
      return [row, ...(trip === chosen ? around(trip.stops, trip.stops.indexOf(focus.point), LISTED.children, "stop", stop) : [])];
    });
  }
  const links = [...grouped(plan.cablesAt(site, "b"), ({ a }) => a)]; // Several types may share one.
  const cables = around(links, 0, LISTED.children, "cable", ([a, along]) => {
    const [flow, limit] = [sum(along, (cable) => cable.flow), sum(along, (cable) => cable.limit || 0)];
    return { target: { line: [a, site] }, depth: 1, name: `Cable from ${labelOf(scene, a)}`, note: `flow ${loadInWords(flow, limit)}`, share: shareOf(flow, limit) };
  });
  const distances = new Map(plan.assignedTo(site).map(({ a, length }) => [a, length]));
  const clients = plan.clientsOf(site).filter((point) => point !== site).sort((p, q) => distances.get(q) - distances.get(p) || p - q);
  const client = (point) => {
    const away = distances.has(point) ? ` · ${lengthOf(scene, distances.get(point))} away` : "";
    const shared = plan.isShared(point) ? " · shared" : "";
    const share = away ? shareOf(distances.get(point), plan.radius) : undefined;
    return { target: { point }, depth: 1, name: plan.titleOf(point), note: `${plan.supply?.drawnInWords(point, site) ?? `demand ${readable(scene.demand[point])}`}${away}${shared}`, share };
  };
  return [...cables, ...around(clients, clients.indexOf(focus?.point), LISTED.children, plan.client, client)];
}

// The points whose name or id holds the words: whole matches first, then those that begin so.
function pointsMatching(scene, words) {
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
  scene.searched ??= scene.ids.map((id, point) => [plain(id), plain(scene.names?.[point] ?? "")]);
  const wanted = plain(words);
  const ranks = [[], [], []];
  scene.searched.forEach((texts, point) => {
    if (!texts.some((text) => text.includes(wanted))) return;
    ranks[texts.includes(wanted) ? 0 : texts.some((text) => text.startsWith(wanted)) ? 1 : 2].push(point);
  });
  return ranks.flat();
}
