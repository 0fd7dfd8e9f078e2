// Draws each slider from the states that slider.py packed into the page.
"use strict";
for (const box of document.querySelectorAll(".slider")) {
  const data = JSON.parse(box.querySelector("script").textContent);
  const [input, canvas, chart, readings, keys] =
    ["input", "canvas", "svg", "dl", ".keys"].map(name => box.querySelector(name));
  const shares = text => Array.from(atob(text), letter => letter.charCodeAt(0) / 255);
  const colour = (scale, share) => scale.colours[Math.round(share * (scale.colours.length - 1))];
  const shown = value => value >= 100 ? value.toFixed(0) : String(Number(value.toPrecision(3)));
  const add = (parent, name, attributes = {}, text = "") => {
    const part = document.createElementNS(parent.namespaceURI, name);
    for (const key in attributes) part.setAttribute(key, attributes[key]);
    part.textContent = text;
    return parent.appendChild(part);
  };
  const range = (points, axis) => points.reduce(
    ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
    [Infinity, -Infinity]);

  // The curve, in the units of the chart's viewBox.
  const reach = [...data.curve, [0, 0], [0, data.mark ? data.mark[1] : 0]];
  const [first, last] = range(reach, 0), top = 1.08 * range(reach, 1)[1];
  const chartX = value => 62 + 340 * (value - first) / (last - first || 1);
  const chartY = value => 188 - 180 * value / top;
  const ticks = (low, high) => {
    const power = 10 ** Math.floor(Math.log10((high - low || 1) / 5));
    const step = power * [1, 2, 5, 10].find(size => (high - low) / (size * power) <= 6);
    const found = [];
    for (let at = Math.ceil(low / step); at * step <= high; at++) found.push(at * step);
    return found;
  };
  for (const tick of ticks(first, last)) {
    add(chart, "path", { d: `M${chartX(tick)} 8V188`, class: "grid" });
    add(chart, "text", { x: chartX(tick), y: 205, "text-anchor": "middle" }, shown(tick));
  }
  for (const tick of ticks(0, top)) {
    add(chart, "path", { d: `M62 ${chartY(tick)}H402`, class: "grid" });
    add(chart, "text", { x: 57, y: chartY(tick) + 3, "text-anchor": "end" }, shown(tick));
  }
  add(chart, "text", { x: 232, y: 223, "text-anchor": "middle" }, `deflection (${data.units[0]})`);
  add(chart, "text", { transform: "translate(12 98) rotate(-90)", "text-anchor": "middle" },
    `total load (${data.units[1]})`);
  if (data.mark) {
    add(chart, "path", { d: `M62 ${chartY(data.mark[1])}H402`, class: "mark" });
    add(chart, "text", { x: 400, y: chartY(data.mark[1]) - 4, "text-anchor": "end" }, data.mark[0]);
  }
  add(chart, "polyline", { points: data.curve.map(([x, y]) => `${chartX(x)},${chartY(y)}`).join(" ") });
  const dot = add(chart, "circle", { r: 5 });

  for (const scale of Object.values(data.scales)) {
    const key = add(keys, "span", {}, `${scale.name}: ${scale.least}`);
    add(key, "i").style.background = `linear-gradient(to right, ${scale.colours})`;
    key.append(scale.most);
  }

  // The member, in mm, on a canvas with two pixels for each of the page's.
  const [left, right] = range(data.nodes, 0), [bottom, height] = range(data.nodes, 1);
  const margin = 16, zoom = Math.min(1800 / (right - left), 640 / (height - bottom));
  canvas.width = 1800 + 2 * margin;
  canvas.height = zoom * (height - bottom) + 2 * margin;
  const pen = canvas.getContext("2d");
  const stroke = ([from, to], style, pixels) => {
    Object.assign(pen, { strokeStyle: style, lineWidth: pixels / zoom });
    pen.beginPath();
    pen.moveTo(...from);
    pen.lineTo(...to);
    pen.stroke();
  };

  const draw = () => {
    const index = Number(input.value), state = data.states[index];
    const [widths, turns, shades, bars] =
      [state.widths, state.turns, state.shades, state.bars].map(shares);
    pen.resetTransform();
    pen.clearRect(0, 0, canvas.width, canvas.height);
    pen.setTransform(zoom, 0, 0, -zoom, canvas.width / 2 - zoom * (left + right) / 2,
      margin + zoom * height);
    pen.lineWidth = 1 / zoom;
    data.cells.forEach((cell, at) => {
      pen.fillStyle = pen.strokeStyle =
        shades.length ? colour(data.scales.shades, shades[at]) : "#eceae6";
      pen.beginPath();
      for (const node of cell) pen.lineTo(...data.nodes[node]);
      pen.fill();
      pen.stroke();
    });
    for (const edge of data.edges) stroke(edge, "#1f2328", 2);
    for (const plate of data.plates) stroke(plate, "#1f2328", 10);
    data.bars.forEach((bar, at) => stroke(bar, colour(data.scales.bars, bars[at]), 7));
    data.cracks.forEach(([x, y, half], at) => {
      if (!widths[at]) return;  // the byte holds the root of the width, to keep fine cracks
      const dx = half * Math.cos(Math.PI * turns[at]), dy = half * Math.sin(Math.PI * turns[at]);
      const share = widths[at] ** 2;
      stroke([[x - dx, y - dy], [x + dx, y + dy]], colour(data.scales.cracks, share), 2 + 7 * share);
    });
    dot.setAttribute("cx", chartX(state.at[0]));
    dot.setAttribute("cy", chartY(state.at[1]));
    const stage = index === data.peak ? ", the most" : index > data.peak ? ", past the peak" : "";
    const load = `${shown(state.at[1])} ${data.units[1]}${stage}`;
    readings.replaceChildren();
    for (const [name, value] of [["total load", load],
      ["deflection", `${shown(state.at[0])} ${data.units[0]}`], ...state.readings]) {
      add(readings, "dt", {}, name);
      add(readings, "dd", {}, value);
    }
    input.setAttribute("aria-valuetext", load);
  };
  input.max = data.states.length - 1;
  input.value = data.peak;
  input.addEventListener("input", draw);
  box.hidden = false;
  draw();
}
