// Puts a Player into a Streamlit component. Streamlit calls this again whenever the data changes.

// Streamlit's own charts also set window.Plotly, so keep the copy that this script loaded.
function loadPlotly(url) {
  return (window.locroutePlotly ??= new Promise((resolve, reject) => {
    const others = window.Plotly;
    const onload = () => {
      resolve(window.Plotly);
      if (others) window.Plotly = others;
    };
    document.head.append(element("script", { src: url, onload, onerror: reject }));
  }));
}

// By key, so that the zoom and the step outlast a visit to another page.
const mounted = (window.locroutePlayers ??= new Map());
// Streamlit awaits an import before each call, so on a busy machine an old call can come last.
const newest = (window.locrouteStamps ??= new Map());

// A refined answer takes the first one's place on the whole page at once, and runs the page again.
// So it waits while the visitor is in the middle of something.
const OPEN = "[data-testid=stPopoverBody], [role=listbox], [role=menu], [role=dialog]";
const ASK_AGAIN_MS = 3000;
const SEND_AGAIN_MS = 4000;

function takeRefinedAnswers() {
  let [pressed, typedIn, asked] = [false, null, -Infinity];
  const listen = (kinds, note) => kinds.split(" ").forEach((kind) => addEventListener(kind, note, { capture: true }));
  listen("pointerdown pointerup pointercancel pointermove", ({ buttons }) => (pressed = buttons > 0));
  listen("input", ({ target }) => (typedIn = target.matches("[type=checkbox], [type=radio], [type=range], select") ? null : target));
  listen("keydown", ({ key }) => key === "Enter" && (typedIn = null));
  listen("focusout", () => (typedIn = null));
  setInterval(() => {
    const ready = document.querySelector(".lr-ready");
    if (!ready) return (asked = -Infinity);
    const players = [...mounted].filter(([, { player }]) => player.node.isConnected);
    const inTable = document.activeElement?.closest("[data-testid=stDataFrame], #portal");
    const open = [...document.querySelectorAll(OPEN)].some((node) => node.offsetWidth);
    const held = Boolean(pressed || typedIn?.isConnected || inTable || open || players.some(([, { player }]) => player.isInUse));
    if (ready.toggleAttribute("data-held", held) || performance.now() - asked < ASK_AGAIN_MS) return;
    asked = performance.now();
    const [, map] = players.find(([key]) => key.startsWith("map.")) ?? [];
    if (map) map.asked = true;
    map?.send({ action: "refine" });
  }, 100);
}

// Holds each action until the server has answered it, and sends all that wait with every new one.
class Outbox {
  constructor(isShown) {
    this.sender = Math.random().toString(36).slice(2);
    this.count = 0;
    this.actions = [];
    this.sentAt = 0;
    setInterval(() => {
      if (!isShown()) this.actions = []; // On its return, the page may show other points.
      else if (performance.now() - this.sentAt > SEND_AGAIN_MS) this.flush();
    }, 500);
  }

  add(action) {
    this.count += 1;
    this.actions.push({ ...action, number: this.count });
    this.flush();
  }

  answered([sender, number] = []) {
    if (sender === this.sender) this.actions = this.actions.filter((action) => action.number > number);
  }

  flush() {
    const { sender, actions } = this;
    if (!actions.length) return;
    this.sentAt = performance.now();
    // The time makes a repeated message a new trigger.
    this.trigger("action", { sender, actions, at: Date.now() });
  }
}

export default function ({ data, parentElement, setTriggerValue }) {
  if (data.stamp < newest.get(data.key)) return;
  newest.set(data.key, data.stamp);
  if (!mounted.size) takeRefinedAnswers();
  if (!mounted.has(data.key)) mounted.set(data.key, { player: new Player(loadPlotly(data.plotly)) });
  const held = mounted.get(data.key);
  const { player } = held;
  if (player.node.parentNode !== parentElement) parentElement.append(player.node);
  const outbox = (player.outbox ??= new Outbox(() => player.node.isConnected));
  outbox.trigger = setTriggerValue;
  outbox.answered(data.answered ?? []);
  held.send = (action) => outbox.add(action);
  player.map.onSave = (button) => window.locrouteSavers?.get(data.key)?.showFor(button, player, () => held.token);
  player.dayChart.onSave = (button) => window.locrouteSavers?.get(data.key)?.showForTimeline(button, () => held.token);
  if (held.asked && data.token !== held.token) {
    held.asked = false;
    // The visitor has begun something since the refined answer was asked for.
    if (data.refines === held.token && player.isInUse) {
      newest.set(data.key, data.stamp + 1e-4); // So a second call with this data is dropped too.
      held.send({ action: "take back" });
      return;
    }
  }
  if (held.view !== data.view) player.map.sight = null;
  const scene = held.token === data.token ? player.scene : JSON.parse(data.scene);
  Object.assign(held, { view: data.view, token: data.token });
  const options = JSON.parse(data.options);
  const redraws = player.keep.configure(options.kept, held.send) && scene === player.scene;
  player.load(scene, { ...options, view: data.view }, held.send);
  if (redraws) player.show(player.frame);
  if (options.linked) (held.addressed ??= new Addressed(player)).open();
}
