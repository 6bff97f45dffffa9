// The optimum comes from olp. The rule and the bound are the chapter's two formulas.
define("olp-prices", (root, data) => {
  const { rewards, rows, bundles, labels, resources, capacity, optimum, top, step } = data;
  const dot = (a, b) => total(a.map((each, i) => each * b[i]));
  const surplus = (p) => rewards.map((reward, t) => reward - dot(p, bundles[rows[t]]));
  const bound = (p) => dot(p, capacity) + total(surplus(p).map((each) => Math.max(each, 0)));
  const svg = (tag, ...rest) => make(`svg:${tag}`, ...rest);
  const text = (x, y, words, anchor = "middle", more = {}) =>
    svg("text", { x, y, "text-anchor": anchor, ...more }, words);
  const twoPrices = capacity.length === 2;
  const tiny = top * 1e-9; // A surplus this small is a tie.
  const prices = () => sliders.map((slider) => slider.valueAsNumber);

  // In the drawings' own units: their width, the height of a row of offers, and the edges of the plot.
  const WIDTH = 340;
  const ROW = 58;
  const LEFT = 38;
  const RIGHT = 332;
  const HEAD = 20;
  const BOTTOM = twoPrices ? 190 : 112;

  const sliders = resources.map(() =>
    make("input", { type: "range", min: 0, max: top, step, value: top / 4, autocomplete: "off", oninput: draw }));
  const readings = resources.map(() => make("b"));
  const status = make("div", { role: "status", class: "verdict" });
  const stock = make("div");

  // Dragging moves the sliders, which round the price and keep it in range. A finger may only be
  // scrolling, so it changes nothing until it taps or moves sideways.
  function draggable(figure, grab) {
    const SIDEWAYS = 12; // Pixels.
    let pressed, move, isTap;
    const place = (event) =>
      new DOMPoint(event.clientX, event.clientY).matrixTransform(figure.getScreenCTM().inverse());
    const setPrices = (chosen) => {
      chosen.forEach((price, i) => (sliders[i].value = price));
      draw();
    };
    const isDragging = (event) => {
      const across = Math.abs(event.clientX - pressed.clientX);
      const down = Math.abs(event.clientY - pressed.clientY);
      return event.pointerType !== "touch" || across > Math.max(SIDEWAYS, down);
    };
    const follow = (event) => {
      if (pressed && isDragging(event)) move ??= grab(place(pressed));
      if (move) setPrices(move(place(event)));
    };
    figure.addEventListener("pointerdown", (event) => {
      figure.setPointerCapture(event.pointerId);
      pressed = event;
      follow(event);
    });
    figure.addEventListener("pointermove", follow);
    figure.addEventListener("pointerup", () => (isTap = !move));
    figure.addEventListener("click", (event) => {
      if (isTap) setPrices(grab(place(event))(place(event)));
    });
    figure.addEventListener("lostpointercapture", () => (pressed = move = null));
    return figure;
  }

  const reach = (row) => top * total(bundles[row]);
  const along = (row, offer) => 8 + ((WIDTH - 16) * offer) / reach(row);
  const offers = draggable(
    svg("svg", { viewBox: `0 0 ${WIDTH} ${ROW * bundles.length}`, role: "img", class: "offers",
      "aria-label": "The offers, on either side of their cost" }),
    ({ y }) => {
      const row = Math.max(0, Math.min(Math.floor(y / ROW), bundles.length - 1));
      const bundle = bundles[row];
      const start = prices();
      return ({ x }) => {
        const change = (((x - 8) / (WIDTH - 16)) * reach(row) - dot(start, bundle)) / total(bundle);
        return start.map((price, i) => price + (bundle[i] ? change : 0));
      };
    });

  const highest = Math.max(bound(capacity.map(() => 0)), twoPrices ? 0 : bound([top]));
  const [low, high] = twoPrices ? [0, top] : [optimum - (highest - optimum || 1) / 5, highest];
  const across = (price) => LEFT + ((RIGHT - LEFT) * price) / top;
  const up = (value) => BOTTOM - ((BOTTOM - HEAD) * (value - low)) / (high - low);
  const spot = (p) => [across(p[0]), up(twoPrices ? p[1] : bound(p))];
  const marker = svg("circle", { r: 6, class: "handle" });
  const landscape = draggable(
    svg("svg", { viewBox: `0 0 ${WIDTH} ${BOTTOM + 30}`, role: "img", class: twoPrices ? "plane" : "",
      "aria-label": "The dual bound at every price" },
      ...(twoPrices ? contours() : curve()),
      svg("path", { d: `M${LEFT} ${HEAD}V${BOTTOM}H${RIGHT}`, class: "rule" }),
      ...[0, top / 2, top].map((price) =>
        text(across(price), BOTTOM + 13, written(price), price < top ? "middle" : "end")),
      text((LEFT + RIGHT) / 2, BOTTOM + 27, twoPrices ? `price of ${resources[0]}` : "price"),
      marker),
    () => ({ x, y }) =>
      [(top * (x - LEFT)) / (RIGHT - LEFT), (top * (BOTTOM - y)) / (BOTTOM - HEAD)].slice(0, capacity.length));

  function curve() {
    const corners = [0, top, ...rewards.map((reward, t) => reward / bundles[rows[t]][0])];
    return [
      svg("polyline", { points: corners.sort((a, b) => a - b).map((p) => spot([p])).join(" "), class: "curve" }),
      svg("path", { d: `M${LEFT} ${up(optimum)}H${RIGHT}`, class: "rule", "stroke-dasharray": 4 }),
      text(LEFT + 4, up(optimum) - 4, "hindsight's optimum", "start"),
      text(0, 11, "The dual bound", "start", { class: "name" }),
      ...[optimum, highest].map((value) => text(LEFT - 4, up(value) + 4, written(Math.round(value)), "end")),
    ];
  }

  // The bound is convex, so each ray from the best prices crosses each level once.
  function contours() {
    const edge = (level, angle) => {
      const at = (far) => [data.prices[0] + far * Math.cos(angle), data.prices[1] + far * Math.sin(angle)];
      const inside = (p) => p.every((price) => price >= 0 && price <= top) && bound(p) <= level;
      let far = 0;
      for (let jump = top; jump > top / 2000; jump /= 2) if (inside(at(far + jump))) far += jump;
      return spot(at(far)).map((each) => each.toFixed(1));
    };
    const angles = Array.from({ length: 240 }, (_, i) => (i * Math.PI) / 120);
    return [
      ...[1.5, 1.25, 1.1, 1.04, 1.01, 1 + 1e-9].map((factor) =>
        svg("polygon", { points: angles.map((angle) => edge(factor * optimum, angle)).join(" "), class: "level" })),
      text(0, 11, "The dual bound: less where the blue is stronger", "start", { class: "name" }),
      ...[0, top].map((price) => text(LEFT - 4, up(price) + 4, written(price), "end")),
      text(0, 0, `price of ${resources[1]}`, "middle", { transform: `translate(26 ${(HEAD + BOTTOM) / 2}) rotate(-90)` }),
    ];
  }

  function draw() {
    const p = prices();
    const accepted = surplus(p).map((each) => each > tiny);
    const used = usage(accepted);
    offers.replaceChildren(...bundles.flatMap((_, row) => rowOfOffers(row, p, accepted)));
    const [x, y] = spot(p);
    marker.setAttribute("cx", x);
    marker.setAttribute("cy", y);
    p.forEach((price, i) => (readings[i].textContent = written(price)));
    stock.replaceChildren(...used.map(gauge));
    showVerdict(p, accepted, used);
  }

  function usage(accepted) {
    return capacity.map((_, i) => total(rows.map((row, t) => (accepted[t] ? bundles[row][i] : 0))));
  }

  function rowOfOffers(row, p, accepted) {
    const cost = dot(p, bundles[row]);
    const y = ROW * row + 30;
    const marks = [
      text(0, y - 18, `${labels[row]} costs ${written(cost)}`, "start", { class: "name" }),
      svg("path", { d: `M8 ${y}H${WIDTH - 8}`, class: "rule faint" }),
      svg("path", { d: `M${along(row, cost)} ${y - 9}v18m0 -18l-5 -5h10z`, class: "handle cost" }),
    ];
    rewards.forEach((reward, t) => {
      if (rows[t] !== row) return;
      const x = along(row, reward);
      if (data.x[t] > 0) marks.push(svg("circle", { cx: x, cy: y, r: 7.5, class: "ring" }));
      marks.push(svg("circle", { cx: x, cy: y, r: 4.5, class: accepted[t] ? "taken" : "refused" }));
      marks.push(text(x, y + 20, written(reward), "middle", { class: "small" }));
    });
    return marks;
  }

  function gauge(used, i) {
    const wanted = usage(rewards.map(() => true))[i];
    const full = Math.max(capacity[i], wanted);
    let verdict = "sold out";
    if (used > capacity[i] + 1e-9) verdict = "too many";
    if (used < capacity[i] - 1e-9) verdict = "some idle";
    return make("div", { class: "gauge" },
      make("span", {}, resources[i]),
      make("span", { class: "use", style: `--filled:${used / full};--limit:${capacity[i] / full}` }),
      make("span", { class: "amount" }, `uses ${written(used)} of ${written(capacity[i])}: ${verdict}`));
  }

  function showVerdict(p, accepted, used) {
    const least = bound(p) <= optimum * (1 + 1e-9);
    const ties = surplus(p).filter((each) => Math.abs(each) <= tiny).length;
    const differences = data.x.filter((x, t) => x !== Number(accepted[t])).length;
    const amounts = used.map((amount, i) => `${written(amount)} of ${resources[i]}`);
    status.classList.toggle("found", least);
    status.replaceChildren(
      make("b", {}, `The bound is ${written(bound(p))}`, least ? ", the least there is. " : ". "),
      `The rule accepts ${total(accepted)} of the bids, and differs from hindsight on ${differences}.`,
      ties ? ` Tied, and so refused: ${ties}.` : "",
      make("span", { class: "unseen" }, ` It uses ${amounts.join(" and ")}.`));
  }

  root.replaceChildren(
    make("div", { class: "columns" },
      make("div", {}, offers, make("div", { class: "quiet" }, "Filled: accepted. Ringed: hindsight takes it."), stock),
      make("div", {}, landscape)),
    make("div", { class: "columns" }, ...sliders.map((slider, i) => make("label", { class: "price" },
      make("span", {}, twoPrices ? `Price of ${resources[i]} ` : "Price ", readings[i]), slider))),
    status);
  draw();
});
