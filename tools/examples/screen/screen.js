// A café's screen. Run it from this folder with: harken try order.gram answer.gram aside.gram --screen .
import { byID, element, setText } from "/dom.js";
import { Harken } from "/harken.js";
import { microphoneButton } from "/microphone.js";
import { Order, capitalised } from "./order.js";

/** @import { Product } from "./order.js" */

/** After this long, the customer has walked away. */
const IDLE_MS = 90_000;

/** Reads the file that the grammars import, which has no quoted cells. @returns {Promise<Map<string, Product>>} */
async function readMenu() {
  const rows = (await (await fetch("menu.csv")).text()).trim().split(/\r?\n/).slice(1);
  return new Map(rows.map((row) => {
    const [sku = "", name = "", , price, largePrice] = row.split(",");
    return [sku, { name, cents: Math.round(100 * Number(price)), largeCents: Math.round(100 * Number(largePrice)) }];
  }));
}

const order = new Order(await readMenu());
const harken = new Harken();
/** The grammar last asked for on this connection, beside the one that is always heard. */
let chosen = "";
let idleTimer = 0;

/** @param {number} cents @returns {string} */
const money = (cents) => (cents / 100).toFixed(2);

/** @param {string} className @param {() => void} act @param {...(Node | string)} children @returns {HTMLButtonElement} */
function button(className, act, ...children) {
  const made = element("button", className, ...children);
  made.addEventListener("click", () => touch(act));
  return made;
}

/** @param {() => void} act @returns {void} */
function touch(act) {
  order.remark = "";
  change(act);
}

/** @param {() => void} act @returns {void} */
function change(act) {
  act();
  show();
  chooseGrammar();
  clearTimeout(idleTimer);
  idleTimer = setTimeout(change, IDLE_MS, () => order.clear());
}

/** Only a change is sent, since it gives up an utterance in progress. @returns {Promise<void>} */
async function chooseGrammar() {
  const wanted = order.question ? "answer" : "order";
  if (!harken.hello || wanted === chosen) return;
  chosen = wanted;
  try {
    await harken.use(wanted, "aside");
    if (wanted === "answer") await harken.send({ type: "wake" }); // An answer needs no wake phrase.
  } catch (error) {
    chosen = "";
    showVoice(false);
    console.warn(error);
  }
}

/** @returns {void} */
function show() {
  const { question, basket, finished } = order;
  const greeting = basket.length > 0 ? "Anything else?" : "What would you like?";
  const hint = basket.length > 0 ? "Say “that’s all”, or “take off the …”." : "Try “a large latte and two croissants”.";
  setText("prompt", question?.text ?? (finished ? "Thank you. Please pay at the counter." : greeting));
  setText("remark", order.remark || (question ? "Say your answer, or touch it." : finished ? "" : hint));
  byID("talk").classList.toggle("asking", Boolean(question));
  byID("choices").replaceChildren(...(question?.choices ?? []).map(([label, choose]) => button("", choose, capitalised(label))));
  if (question) byID("choices").append(button("quiet", () => order.skip(), "Never mind"));
  byID("basket").replaceChildren(...basket.map((line) => {
    const remove = button("remove", () => order.remove(line), "×");
    remove.ariaLabel = `Remove ${order.name(line)}`;
    const what = element("span", "what", element("b", "", `${line.count}`), ` ${capitalised(order.name(line))}`);
    return element("li", "", what, element("span", "", money(order.cents(line))), remove);
  }));
  setText("total", money(basket.reduce((sum, line) => sum + order.cents(line), 0)));
  byID("finish").toggleAttribute("disabled", basket.length === 0 || finished || Boolean(question));
}

/** @param {boolean} listening @returns {void} */
function showVoice(listening) {
  byID("voice").className = listening ? "listening" : "";
  setText("heard", listening ? "Listening" : "Not listening. You can order by touch.");
}

/** @param {string} words @returns {void} */
function showSpeech(words) {
  byID("voice").className = "listening speaking";
  setText("heard", words);
}

byID("menu").append(...[...order.menu].map(([item, { name, cents, largeCents }]) => {
  const price = largeCents ? `small ${money(cents)} · large ${money(largeCents)}` : money(cents);
  return button("", () => order.add({ count: "1", item }), element("b", "", capitalised(name)), element("span", "", price));
}));
byID("finish").addEventListener("click", () => touch(() => order.finish()));
byID("clear").addEventListener("click", () => touch(() => order.clear()));
show();

harken.on("hello", ({ state, source_up }) => {
  showVoice(source_up && state === "listening");
  chosen = "";
  chooseGrammar();
});
harken.on("state", ({ state, source_up }) => showVoice(source_up && state === "listening"));
harken.on("offline", () => showVoice(false));
harken.on("speech", () => showSpeech("…"));
harken.on("partial", ({ text }) => showSpeech(`${text} …`));
harken.on("result", (result) => {
  showVoice(true);
  // Passing speech must not keep a basket alive for the next customer.
  if (result.status === "accepted" || (order.basket.length === 0 && !order.question)) return change(() => order.hear(result));
  order.hear(result);
  show();
});

// On a workstation, the browser lends its microphone.
harken.on("compiled", () => (byID("microphone").hidden = false));
microphoneButton(/** @type {HTMLButtonElement} */ (byID("microphone")), (problem) => problem && setText("remark", problem));
