// The optimum comes from olp. The rule and the bound are the chapter's two formulas.
define("olp-prices", (root, data) => {
  const { rewards, rows, bundles, labels, resources, capacity, optimum, top, step } = data;
  const dot = (a, b) => total(a.map((each, i) => each * b[i]));
  const surplus = (p) => rewards.map((reward, t) => reward - dot(p, bundles[rows[t]]));
  const bound = (p) => dot(p, capacity) + total(surplus(p).map((each) => Math.max(each, 0)));
  const svg = (tag, ...rest) => make(`svg:${tag}`, ...rest);
  const text = (x, y, words, anchor = "middle", more = {}) =>
    svg("text", { x, y, "text-anchor": anchor, ...more }, words);
  const [WIDTH, ROW, LEFT, RIGHT] = [340, 58, 38, 332];
  const two = capacity.length === 2, BOTTOM = two ? 190 : 112, HEAD = 20;
  const tiny = top * 1e-9, prices = () => sliders.map((slider) => slider.valueAsNumber);

  const sliders = resources.map(() =>
    make("input", { type: "range", min: 0, max: top, step, value: top / 4, autocomplete: "off", oninput: draw }));
  const readings = resources.map(() => make("b"));
  const status = make("div", { role: "status", class: "verdict" }), stock = make("div");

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
      const bundle = bundles[row], start = prices();
      return ({ x }) => {
        const change = (((x - 8) / (WIDTH - 16)) * reach(row) - dot(start, bundle)) / total(bundle);
        return start.map((price, i) => price + (bundle[i] ? change : 0));
      };
    });

  const highest = Math.max(bound([0, 0].slice(0, capacity.length)), two ? 0 : bound([top]));
  const [low, high] = two ? [0, top] : [optimum - (highest - optimum || 1) / 5, highest];
  const across = (price) => LEFT + ((RIGHT - LEFT) * price) / top;
  const up = (value) => BOTTOM - ((BOTTOM - HEAD) * (value - low)) / (high - low);
  const spot = (p) => [across(p[0]), up(two ? p[1] : bound(p))];
  const marker = svg("circle", { r: 6, class: "handle" });
  const landscape = draggable(
    svg("svg", { viewBox: `0 0 ${WIDTH} ${BOTTOM + 30}`, role: "img", class: two ? "plane" : "",
      "aria-label": "The dual bound at every price" },
      ...(two ? contours() : curve()),
      svg("path", { d: `M${LEFT} ${HEAD}V${BOTTOM}H${RIGHT}`, class: "rule" }),
      ...[0, top / 2, top].map((price) =>
        text(across(price), BOTTOM + 13, written(price), price < top ? "middle" : "end")),
      text((LEFT + RIGHT) / 2, BOTTOM + 27, two ? `price of ${resources[0]}` : "price"),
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
    const p = prices(), gains = surplus(p);
    const accepted = gains.map((gain) => gain > tiny), ties = gains.filter((gain) => Math.abs(gain) <= tiny).length;
    offers.replaceChildren(...bundles.flatMap((bundle, row) => {
      const y = ROW * row + 30, x = along(row, dot(p, bundle));
      return [
        text(0, y - 18, `${labels[row]} costs ${written(dot(p, bundle))}`, "start", { class: "name" }),
        svg("path", { d: `M8 ${y}H${WIDTH - 8}`, class: "rule faint" }),
        svg("path", { d: `M${x} ${y - 9}v18m0 -18l-5 -5h10z`, class: "handle cost" }),
        ...rewards.flatMap((reward, t) => rows[t] !== row ? [] : [
          data.x[t] > 0 ? svg("circle", { cx: along(row, reward), cy: y, r: 7.5, class: "ring" }) : "",
          svg("circle", { cx: along(row, reward), cy: y, r: 4.5, class: accepted[t] ? "taken" : "refused" }),
          text(along(row, reward), y + 20, written(reward), "middle", { class: "small" }),
        ]),
      ];
    }));
    const [cx, cy] = spot(p);
    Object.entries({ cx, cy }).forEach(([name, value]) => marker.setAttribute(name, value));
    const used = capacity.map((_, i) => total(rows.map((row, t) => accepted[t] * bundles[row][i])));
    stock.replaceChildren(...resources.map((name, i) => {
      const excess = used[i] - capacity[i], most = Math.max(capacity[i], total(rows.map((row) => bundles[row][i])));
      readings[i].textContent = written(p[i]);
      return make("div", { class: "gauge" }, make("span", {}, name),
        make("span", { class: "use", style: `--filled:${used[i] / most};--limit:${capacity[i] / most}` }),
        make("span", { class: "amount" }, `uses ${written(used[i])} of ${written(capacity[i])}` +
          (excess > 1e-9 ? ": too many" : excess < -1e-9 ? ": some idle" : ": sold out")));
    }));
    const least = bound(p) <= optimum * (1 + 1e-9), differ = data.x.filter((x, t) => x !== +accepted[t]).length;
    status.classList.toggle("found", least);
    status.replaceChildren(
      make("b", {}, `The bound is ${written(bound(p))}` + (least ? ", the least there is. " : ". ")),
      `The rule accepts ${total(accepted)} of the bids, and differs from hindsight on ${differ}.`,
      ties ? ` Tied, and so refused: ${ties}.` : "",
      make("span", { class: "unseen" }, ` It uses ${used.map((amount, i) => `${written(amount)} of ${resources[i]}`).join(" and ")}.`));
  }

  root.replaceChildren(
    make("div", { class: "columns" },
      make("div", {}, offers, make("div", { class: "quiet" }, "Filled: accepted. Ringed: hindsight takes it."), stock),
      make("div", {}, landscape)),
    make("div", { class: "columns" }, ...sliders.map((slider, i) => make("label", { class: "price" },
      make("span", {}, two ? `Price of ${resources[i]} ` : "Price ", readings[i]), slider))),
    status);
  draw();
});
