// The rivals' earnings and the best bids come from olp. This only keeps the player's score.
define("olp-game", (root, data) => {
  const { rewards, rows, bundles, labels, resources, capacity, orders, best, rivals, note } = data;
  const READING_TIME = 400; // In milliseconds. Nobody reads an offer faster.
  // A notebook's address is no use to a class, and Jupyter keeps its own state there.
  const onAPage = window.top === window && !root.closest(".jp-OutputArea");

  const worth = (bids) => total(bids.map((bid) => rewards[bid]));
  const named = (bid) => `${written(rewards[bid])} for ${labels[rows[bid]]}`;
  const inRow = (bids, row) => bids.filter((bid) => rows[bid] === row).sort((a, b) => rewards[a] - rewards[b]);
  const optimum = worth(best);

  let number; // of the order, from 1
  let order; // the bids, as they arrive
  let seen; // how many of them have come
  let taken; // the bids that were accepted
  let left; // the stock
  let lastClick = -Infinity;

  // The second half of a double click, or a key that is held down, would answer an unseen offer.
  function button(words, act, attributes = {}) {
    const onclick = (event) => {
      const byPointer = event.detail > 0;
      const tooSoon = event.detail === 2 || event.timeStamp - lastClick < READING_TIME;
      if (byPointer && tooSoon) return;
      if (byPointer) lastClick = event.timeStamp;
      act();
    };
    const onkeydown = (event) => {
      if (event.repeat && event.key === "Enter") event.preventDefault();
    };
    return make("button", { type: "button", onclick, onkeydown, ...attributes }, words);
  }

  const stock = make("div");
  const status = make("div", { role: "status", class: "news", tabindex: -1 });
  const accept = button("Accept", () => answer(true), { class: "main" });
  const buttons = make("div", { class: "buttons" }, accept, button("Refuse", () => answer(false)));
  const results = make("div");
  const offers = make("div");
  const link = make("a", {}, "Link to this order, for a class");
  const chooser = make("input", {
    type: "number", min: 1, max: orders.length, required: "",
    onchange: () => chooser.reportValidity() && choose(chooser.valueAsNumber),
  });
  root.replaceChildren(
    make("div", { class: "columns" }, make("div", {}, stock, status, buttons, results), offers),
    make("div", { class: "foot" },
      button("Restart", () => playAgain(number)),
      button("New order", () => playAgain(anotherNumber())),
      make("label", {}, "Order ", chooser),
      onAPage ? link : ""),
  );
  // A chapter goes on to the solution, so a gap keeps that off the screen until a game has ended.
  if (onAPage && root.closest("article")) root.classList.add("unplayed");

  function begin(chosen, news = "") {
    number = chosen;
    order = orders[chosen - 1];
    seen = 0;
    taken = [];
    left = [...capacity];
    chooser.value = number;
    link.href = addressOfOrder();
    advance(news);
  }

  function addressOfOrder() {
    const address = new URL(location.href);
    const section = root.closest("article section[id]");
    address.searchParams.set("order", number);
    if (section) address.hash = section.id;
    return address;
  }

  function choose(chosen) {
    begin(chosen);
    if (onAPage) history.replaceState(history.state, "", link.href);
  }

  function playAgain(chosen) {
    choose(chosen);
    accept.focus();
  }

  function anotherNumber() {
    const skipped = Math.floor(Math.random() * (orders.length - 1));
    return 1 + ((number + skipped) % orders.length);
  }

  function answer(yes) {
    const bid = order[seen++];
    if (yes) {
      taken.push(bid);
      left = left.map((amount, i) => amount - bundles[rows[bid]][i]);
    }
    advance(`You ${yes ? "accepted" : "refused"} ${named(bid)}.`);
    if (seen === order.length) status.focus({ preventScroll: true });
  }

  function advance(news) {
    news += passOverWhatDoesNotFit();
    const over = seen === order.length;
    root.classList.toggle("over", over);
    if (over) root.classList.remove("unplayed");
    buttons.hidden = over;
    showStatus(news, over);
    showStock();
    showOffers(over);
    results.replaceChildren(over ? scores() : "");
  }

  // Returns a sentence about the bids that were passed over.
  function passOverWhatDoesNotFit() {
    const fits = (bid) => bundles[rows[bid]].every((amount, i) => amount <= left[i] + 1e-9);
    const missed = [];
    while (seen < order.length && !fits(order[seen])) missed.push(order[seen++]);
    if (missed.length === 0) return "";
    if (missed.length === 1) return ` No room for the next: ${named(missed[0])}.`;
    const highest = missed.reduce((a, b) => (rewards[b] > rewards[a] ? b : a));
    return ` No room for ${missed.length} more, such as ${named(highest)}.`;
  }

  function showStatus(news, over) {
    const earned = worth(taken);
    let lead, headline;
    if (over) {
      const percent = Math.round((100 * earned) / optimum);
      lead = rivals.map(([name, values]) => `${name} earned ${written(values[number - 1])}.`).join(" ");
      headline = `You earned ${written(earned)}, or ${percent}% of hindsight's ${written(optimum)}.`;
    } else {
      lead = `Earned so far: ${written(earned)}. Request ${seen + 1} of ${order.length}:`;
      headline = named(order[seen]);
    }
    status.replaceChildren(
      make("div", { class: "quiet last" }, `${news} `),
      make("div", { class: over ? "unseen" : "quiet" }, `${lead} `),
      make("strong", {}, headline));
  }

  function showStock() {
    stock.replaceChildren(...resources.map((name, i) => make("div", { class: "gauge" },
      make("span", {}, name),
      make("span", { class: "rooms", style: `--units:${capacity[i]};--filled:${left[i] / capacity[i]}` }),
      make("span", {}, `${written(left[i])} left`))));
  }

  function showOffers(over) {
    const chip = (bid) => {
      const accepted = taken.includes(bid);
      const node = make("span", { class: "chip" },
        written(rewards[bid]), make("span", { class: "unseen" }, accepted ? " accepted, " : ", "));
      node.classList.toggle("taken", accepted);
      node.classList.toggle("best", over && best.includes(bid));
      return node;
    };
    offers.replaceChildren(
      make("div", { class: "quiet" }, "Offers so far. Filled: you accepted.", over ? " Ringed: the best choice." : ""),
      ...labels.map((label, row) => make("div", { class: "offers" },
        make("div", {}, label), ...inRow(order.slice(0, seen), row).map(chip))));
    if (over) {
      offers.append(
        lesson("You should have taken ", best.filter((bid) => !taken.includes(bid))),
        lesson("You should have refused ", taken.filter((bid) => !best.includes(bid))));
    }
  }

  function lesson(words, bids) {
    const phrases = [];
    labels.forEach((label, row) => {
      const amounts = inRow(bids, row).map((bid) => written(rewards[bid]));
      if (amounts.length) phrases.push(`${amounts.join(", ")} for ${label}`);
    });
    if (phrases.length === 0) return "";
    return make("div", { class: "lesson" }, make("b", {}, words), `${phrases.join("; ")}.`);
  }

  function scores() {
    const line = (name, value, mean) => make("tr", {},
      make("th", { scope: "row" }, name),
      make("td", { class: "bar", style: `--filled:${value / optimum}` }, written(value)),
      make("td", {}, mean));
    const mean = (values) => written(Math.round(total(values) / values.length));
    const heads = ["Seller", `Order ${number}`, `Mean of ${orders.length}`];
    const table = make("table", {}, make("tbody", {},
      make("tr", {}, ...heads.map((head) => make("th", { scope: "col" }, head))),
      line("You", worth(taken), "–"),
      ...rivals.map(([name, values]) => line(name, values[number - 1], mean(values))),
      line("Hindsight", optimum, written(optimum))));
    return make("div", {}, table, note ? make("div", { class: "note-on-rivals" }, note) : "");
  }

  const asked = onAPage && new URLSearchParams(location.search).get("order");
  const exists = Number.isInteger(Number(asked)) && asked >= 1 && asked <= orders.length;
  if (exists) begin(Number(asked));
  else if (asked) begin(1, `The link asks for an order that is not between 1 and ${orders.length}. This is order 1.`);
  else begin(1);
});
