// The parts of pages_test.go that run in the browser.
import { Harken } from "/harken.js";
import { resultRow } from "/results.js";
import { Order } from "../order.js";

// Returns the grammars in use, once they are these or time is up.
export async function awaitGrammars(wanted) {
  const harken = new Harken();
  let inUse;
  for (const limit = Date.now() + 60_000; inUse !== wanted && Date.now() < limit; await new Promise((wake) => setTimeout(wake, 20))) {
    inUse = (await harken.send({ type: "status" }).catch(() => ({}))).in_use?.join();
  }
  harken.close();
  return inUse;
}

// A value that ends with ? is doubtful, and a comma ends a group.
function accepted(intent, fillings = "", confidence = 0.95) {
  const slot_list = fillings.split(/,? /).filter(Boolean).map((filling) => {
    const [name, value] = filling.replace("?", "").split("=");
    return { name, value, doubtful: filling.endsWith("?") };
  });
  const groups = fillings.replaceAll("?", "").split(", ").map((group) => Object.fromEntries(group.split(" ").map((filling) => filling.split("="))));
  return { status: "accepted", intent, confidence, slot_list, ...(intent === "order" ? { groups } : { slots: groups[0] }) };
}

const missed = (groups, unknown, reason = "unknown_word") =>
  ({ status: "rejected", reason, understood: { intent: "order", groups: [groups].flat(), unknown: [...unknown, "line"] } });
const bun = accepted("order", "count=1 item=bun");

// Each is the results heard, and then the basket, the question and the remark.
const conversations = [
  [[bun, accepted("order", "count=2 size=large item=bun, count=1 size=small item=latte")], "3 bun,1 small latte||"],
  [[accepted("order", "count=1 item=bun, count=2? item=latte")], "|Was that 1 × bun and 2 × latte?|"],
  [[accepted("order", "count=1 item=bun, count=2 item=latte", 0.7), accepted("yes")], "1 bun|Latte: small or large?|"],
  [[accepted("order", "count=1 item=bun", 0.7), accepted("no")], "||I have left that out."],
  [[accepted("order", "count=1 item=bun", 0.7), accepted("yes", "", 0.5)], "|Was that 1 × bun?|Sorry, please say that again."],
  [[accepted("order", "count=1 item=bun", 0.7), accepted("answer", "count=2")], "|Was that 1 × bun?|Please say yes or no."],
  [[accepted("order", "count=1 item=bun", 0.2)], "||Sorry, please say that again."],
  [[missed({ count: "2", size: "large", item: null }, ["item"])], "|Large, but which drink?|"],
  [[missed({ count: "2", size: "large", item: null }, ["item"]), accepted("yes"), accepted("answer", "item=latte")], "2 large latte||"],
  [[missed({ count: null, item: "bun" }, ["count"])], "|Bun, but how many?|"],
  [[missed({ count: "1", item: "bun" }, ["size"])], "|Was that 1 × bun?|"],
  [[missed([{ count: "1", item: "bun" }, { count: "2", item: null }], ["item"])], "|Was that 1 × bun and 2 × something else?|"],
  [[missed([{ count: "1", item: "bun" }, { count: "2", item: null }], ["item"]), accepted("yes"), accepted("answer", "item=bun")], "3 bun||"],
  [[missed({ count: null, item: null }, ["count", "item"])], "||Sorry, please say that again."],
  [[missed({ count: "1", item: "bun" }, [], "extra_speech")], "||I heard more than an order, so I have added nothing."],
  [[{ status: "incomplete" }], "||Sorry, please say that again."],
  [[bun, accepted("remove", "item=bun?")], "1 bun||Sorry, please say that again."],
  [[bun, accepted("remove", "item=latte")], "1 bun||That is not in your order."],
  [[bun, accepted("remove", "item=bun")], "||I took off the bun."],
  [[bun, accepted("finish"), bun], "1 bun||"],
  [[bun, accepted("clear")], "||"],
  [[bun, accepted("cancel")], "1 bun||Say “cancel my order”, or “take off the …”."],
];

// Returns the failures, one a line.
export async function run() {
  const outcomes = conversations.map(([results, want]) => {
    const order = new Order(new Map([["latte", { name: "latte", cents: 300, largeCents: 400 }], ["bun", { name: "bun", cents: 200 }]]));
    for (const result of results) order.hear(result);
    return [[order.basket.map((line) => `${line.count} ${order.name(line)}`), order.question?.text, order.remark].join("|"), want];
  });

  const tag = "<i>";
  const row = resultRow({
    status: "rejected", text: tag, reason: "unknown_word", understood: { intent: tag, slots: { [tag]: [tag, tag] }, groups: [{ size: null }], unknown: [tag] },
    slot_list: [{ name: tag, value: tag, confidence: 0.5, doubtful: true }], group_list: [{ name: tag, slot_list: [{ name: "size", value: tag }] }],
    alternatives: [{}, { text: tag, confidence: 0.1 }],
  });
  outcomes.push([
    [...row.querySelectorAll("q, .why, .chip, p.faint, i")].map((part) => part.textContent).join("|"),
    "<i>|unknown_word: a word is not in the grammar|intent<i>|<i><i>, <i>|<i>unknown|<i><i> (doubtful, 50%)|size<i>|sizeunknown|or “<i>”, 10%",
  ]);

  const harken = new Harken();
  const codeOf = (promise) => promise.then((answer) => answer.type, (error) => error.code);
  outcomes.push([await codeOf(harken.use("order")), "offline"]);
  await new Promise((greeted) => harken.on("hello", greeted));
  const answers = await Promise.all([harken.use("nothing"), harken.send({ type: "status" }), harken.send({ type: "resume" })].map(codeOf));
  outcomes.push([answers.join(), "unknown_grammar,health,state"]);
  const unanswered = codeOf(harken.send({ type: "status" }));
  harken.close();
  outcomes.push([await unanswered, "offline"]);
  return outcomes.filter(([got, want]) => got !== want).map(([got, want]) => `got ${got}, want ${want}`).join("\n");
}
