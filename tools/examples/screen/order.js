// The conversation: what each result does to the basket, and what to ask next. Nothing here touches the page.

/** @import { Result } from "/harken.js" */
/**
 * @typedef {{name: string, cents: number, largeCents?: number}} Product
 * @typedef {{count?: string, size?: string, item?: string}} Line
 * @typedef {{text: string, choices: [label: string, choose: () => void][]}} Question
 */

/** Below SURE an order is read back before it is added, and below LIKELY it is not worth reading back. */
const SURE = 0.8;
const LIKELY = 0.4;
const AGAIN = "Sorry, please say that again.";
/** @type {Record<string, string>} */
const APOLOGIES = {
  unknown_word: "Sorry, I only know what is on the menu.",
  extra_speech: "I heard more than an order, so I have added nothing.",
  fragment: "I caught only part of that. Please say it again.",
  cut: "I lost the end of that. Please say it again.",
};

/** @param {string} text @returns {string} */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export class Order {
  /** Lines that are whole and sure. @type {Line[]} */
  basket = [];
  /** Lines that wait for a yes. @type {Line[]} */
  #doubted = [];
  /** Lines that lack something. @type {Line[]} */
  #open = [];
  remark = "";
  finished = false;

  /** @param {Map<string, Product>} menu */
  constructor(menu) {
    this.menu = menu;
  }

  /** @param {Result} result @returns {void} */
  hear(result) {
    if (result.status === "silence") return;
    this.remark = "";
    const sure = result.confidence >= SURE && !result.slot_list?.some((slot) => slot.doubtful);
    if (result.status !== "accepted") this.#rescue(result);
    else if (!sure && result.intent === "order" && result.confidence >= LIKELY) this.#doubt(linesOf(result));
    else if (!sure) this.remark = AGAIN;
    else if (result.intent === "order") this.add(...linesOf(result));
    else if (result.intent === "answer") this.answer(/** @type {Line} */ (result.slots));
    else if (result.intent === "yes") this.confirm();
    else if (result.intent === "no") this.skip();
    else if (result.intent === "remove") this.remove(this.basket.findLast((line) => line.item === result.slots?.item));
    else if (result.intent === "finish") this.finish();
    else if (result.intent === "clear") this.clear();
    else if (result.intent === "cancel" && this.question) this.skip();
    else if (result.intent === "cancel") this.remark = "Say “cancel my order”, or “take off the …”.";
    else if (result.intent === "help") this.remark = this.question ? "Say one of these, or “cancel”." : "Say how many, the size and the name: “two small lattes”.";
  }

  /** Keeps what was heard well of an order with an unknown word, to ask for the rest.
   * @param {Result} result @returns {void} */
  #rescue({ reason, understood = {} }) {
    const lines = linesOf(understood);
    const unknown = understood.unknown?.filter((name) => name !== "line") ?? [];
    // "A chocolate croissant" has an unknown size, and must not become a plain one unasked.
    const lostSize = (/** @type {Line} */ line) => unknown.includes("size") && !line.size && this.#isWhole(line);
    if (reason !== "unknown_word" || understood.intent !== "order" || unknown.length === 0) this.remark = APOLOGIES[reason ?? ""] ?? AGAIN;
    else if (lines.length === 0 || lines.some((line) => !line.item && !line.count)) this.remark = AGAIN;
    else if (lines.length > 1 || lines.some(lostSize)) this.#doubt(lines);
    else this.add(...lines);
  }

  /** @param {Line[]} lines @returns {void} */
  #doubt(lines) {
    if (this.finished) this.clear();
    this.#doubted = lines;
  }

  /** @returns {void} */
  confirm() {
    this.add(...this.#doubted.splice(0));
  }

  /** @param {...Line} lines @returns {void} */
  add(...lines) {
    if (this.finished) this.clear();
    this.#open.push(...lines);
    this.#settle();
  }

  /** @param {Line} answer @returns {void} */
  answer(answer) {
    if (this.#doubted.length > 0) this.remark = "Please say yes or no.";
    else Object.assign(this.#open[0] ?? {}, answer);
    this.#settle();
  }

  /** @returns {void} */
  skip() {
    if (this.#doubted.splice(0).length > 0 || this.#open.shift()) this.remark = "I have left that out.";
  }

  /** @param {Line | undefined} line @returns {void} */
  remove(line) {
    this.finished = false;
    this.basket = this.basket.filter((kept) => kept !== line);
    this.remark = line ? `I took off the ${this.#product(line)?.name}.` : "That is not in your order.";
  }

  /** @returns {void} */
  finish() {
    this.finished = this.basket.length > 0 && !this.question;
  }

  /** @returns {void} */
  clear() {
    this.basket = [];
    this.#doubted = [];
    this.#open = [];
    this.remark = "";
    this.finished = false;
  }

  /** @returns {void} */
  #settle() {
    for (const line of this.#open) {
      const product = this.#product(line);
      if (!product) delete line.item;
      else if (!product.largeCents) delete line.size;
      if (!this.#isWhole(line)) continue;
      this.#open = this.#open.filter((other) => other !== line);
      const same = this.basket.find((other) => other.item === line.item && other.size === line.size);
      if (same) same.count = String(Number(same.count) + Number(line.count));
      else this.basket.push(line);
    }
  }

  /** @param {Line} line @returns {Product | undefined} */
  #product(line) {
    return this.menu.get(line.item ?? "");
  }

  /** @param {Line} line @returns {boolean} */
  #isWhole(line) {
    return Boolean(line.item && line.count && (line.size || !this.#product(line)?.largeCents));
  }

  /** @returns {Question | undefined} */
  get question() {
    if (this.#doubted.length > 0) {
      const heard = new Intl.ListFormat("en-GB").format(this.#doubted.map((line) => this.#readBack(line)));
      return { text: `Was that ${heard}?`, choices: [["yes", () => this.confirm()]] };
    }
    const line = this.#open[0];
    if (!line) return undefined;
    /** @type {(text: string, slot: keyof Line, values: string[]) => Question} */
    const ask = (text, slot, values) => ({
      text: capitalised(text),
      choices: values.map((value) => [this.menu.get(value)?.name ?? value, () => this.answer({ [slot]: value })]),
    });
    const items = [...this.menu.keys()];
    if (!line.item && line.size) return ask(`${line.size}, but which drink?`, "item", items.filter((item) => this.menu.get(item)?.largeCents));
    if (!line.item) return ask("I did not catch which. One of these?", "item", items);
    if (!line.count) return ask(`${this.name(line)}, but how many?`, "count", ["1", "2", "3", "4"]);
    return ask(`${this.name(line)}: small or large?`, "size", ["small", "large"]);
  }

  /** @param {Line} line @returns {string} */
  #readBack(line) {
    return [line.count && `${line.count} ×`, this.name(line), !line.item && "something else"].filter(Boolean).join(" ");
  }

  /** @param {Line} line @returns {string} */
  name(line) {
    return [line.size, this.#product(line)?.name].filter(Boolean).join(" ");
  }

  /** @param {Line} line @returns {number} */
  cents(line) {
    const product = this.#product(line);
    return Number(line.count) * ((line.size === "large" ? product?.largeCents : product?.cents) ?? NaN);
  }
}

/** @param {{groups?: object[]}} meaning @returns {Line[]} Without the slots that were not heard well. */
function linesOf({ groups = [] }) {
  return groups.map((group) => Object.fromEntries(Object.entries(group).filter(([, value]) => value !== null)));
}
