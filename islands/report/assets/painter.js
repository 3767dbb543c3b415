// Paints a trailer and blocks on a 2D canvas, from any direction. It needs no graphics card.
// A block is { at: [x, y, z], size: [x, y, z], colour, label, faint, outline }, in millimetres.
"use strict";

const FONT = 'Arial, "Liberation Sans", Helvetica, sans-serif';
const FACE_SHADE = [0.2, 0.09, 0];

class Painter {
  constructor(canvas, size) {
    this.canvas = canvas;
    this.context = canvas.getContext("2d");
    this.size = size;
    const [, width, height] = size;
    const cab = Math.min(1000, size[0] / 4);
    this.cab = { at: [-cab * 1.25, width * 0.15, 0], size: [cab, width * 0.7, height * 0.55] };
    // Turn 0 looks at the left side, which has the cab to the left. Tilt 0 is level.
    this.turn = this.tilt = 0;
    this.zoom = 1;
    this.pan = [0, 0];
    this.show([]);
  }

  show(blocks) {
    this.blocks = [...blocks, this.cab];
    this.orders = new Map();
    this.painted = [];
  }

  // The topmost block at a point of the canvas.
  blockAt(x, y) {
    const ratio = devicePixelRatio;
    const hit = ([block, outline]) =>
      block.label && this.context.isPointInPath(outline, x * ratio, y * ratio);
    const hits = this.painted.filter(hit).map(([block]) => block).reverse();
    return hits.find((block) => !block.faint) ?? hits[0];
  }

  paint() {
    const { canvas, context } = this;
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    context.scale(devicePixelRatio, devicePixelRatio);
    context.textAlign = "center";
    context.textBaseline = "middle";
    context.lineJoin = "round";
    this.aim();
    this.paintTrailer();
    this.painted = this.farToNear().map((block) => [block, this.paintBlock(block)]);
    this.paintBearings();
  }

  // Set the projection so that the cab and the trailer fill the canvas.
  aim() {
    const [sin, cos] = [Math.sin(this.turn), Math.cos(this.turn)];
    const [rise, level] = [Math.sin(this.tilt), Math.cos(this.tilt)];
    this.right = [cos, sin, 0];
    this.up = [-sin * rise, cos * rise, level];
    this.toEye = [sin * level, -cos * level, rise];
    const extent = [this.size[0] - this.cab.at[0], this.size[1], this.size[2]];
    this.centre = [this.cab.at[0] + extent[0] / 2, extent[1] / 2, extent[2] / 2];
    const reach = (axis) => dot(axis.map(Math.abs), extent);
    const { clientWidth, clientHeight } = this.canvas;
    const fit = Math.min((clientWidth - 40) / reach(this.right), (clientHeight - 50) / reach(this.up));
    this.scale = this.zoom * fit;
    this.origin = [clientWidth / 2 + this.pan[0], clientHeight / 2 + this.pan[1]];
  }

  project(point) {
    const from = point.map((value, axis) => value - this.centre[axis]);
    return [
      this.origin[0] + this.scale * dot(from, this.right),
      this.origin[1] - this.scale * dot(from, this.up),
    ];
  }

  // One block can hide another only if it reaches nearer to the eye along all three axes than
  // the other one starts. So the order changes only when the eye passes to another corner.
  farToNear() {
    const signs = this.toEye.map((part) => (part < 0 ? -1 : 1));
    const corner = signs.join();
    if (!this.orders.has(corner)) {
      const ends = ({ at, size }, pick) =>
        signs.map((sign, axis) => pick(sign * at[axis], sign * (at[axis] + size[axis])));
      const far = this.blocks.map((block) => ends(block, Math.min));
      const near = this.blocks.map((block) => ends(block, Math.max));
      const [order, seen] = [[], []];
      const visit = (front) => {
        seen[front] = true;
        const [x, y, z] = near[front];
        for (let back = 0; back < far.length; back++) {
          if (!seen[back] && far[back][0] < x && far[back][1] < y && far[back][2] < z) visit(back);
        }
        order.push(this.blocks[front]);
      };
      this.blocks.forEach((_, index) => seen[index] || visit(index));
      this.orders.set(corner, order);
    }
    return this.orders.get(corner);
  }

  // The corners of a block's face across an axis, on the canvas.
  face({ at, size }, axis, high) {
    const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
    return [[0, 0], [1, 0], [1, 1], [0, 1]].map(([alongA, alongB]) => {
      const point = [...at];
      point[axis] += high ? size[axis] : 0;
      point[a] += alongA * size[a];
      point[b] += alongB * size[b];
      return this.project(point);
    });
  }

  paintTrailer() {
    const { context } = this;
    const body = { at: [0, 0, 0], size: this.size };
    context.strokeStyle = "#b4bdc7";
    for (const axis of [0, 1, 2]) {
      const path = polygon(this.face(body, axis, this.toEye[axis] < 0));
      context.fillStyle = axis === 2 ? "#dde2e7" : "#f4f6f8";
      context.fill(path);
      context.stroke(path);
    }
  }

  paintBlock(block) {
    const { context } = this;
    const outline = new Path2D();
    context.globalAlpha = block.faint ? 0.16 : 1;
    context.strokeStyle = block.outline ?? (block.label ? "#39434e" : "#8d98a4");
    context.lineWidth = block.outline ? 2 : 0.7;
    let roomiest = { merit: 0, room: 0 };
    for (const axis of [0, 1, 2].filter((axis) => Math.abs(this.toEye[axis]) > 1e-3)) {
      const corners = this.face(block, axis, this.toEye[axis] > 0);
      const path = polygon(corners);
      for (const fill of [block.colour ?? "#d3d9df", `rgba(20, 30, 45, ${FACE_SHADE[axis]})`]) {
        context.fillStyle = fill;
        context.fill(path);
      }
      context.stroke(path);
      outline.addPath(path);
      // A side face is preferred: the top is often under another box.
      const room = thickness(corners);
      const merit = axis === 2 ? Math.min(room, 10) : room;
      if (merit > roomiest.merit) roomiest = { merit, room, corners };
    }
    if (block === this.cab) this.paintWindscreen();
    if (block.label && !block.faint) this.paintLabel(block.label, roomiest);
    context.globalAlpha = 1;
    return outline;
  }

  paintLabel(label, { room, corners }) {
    const size = Math.min(13, room / Math.max(1, 0.62 * label.length));
    if (size < 8) return;
    this.context.font = `${size}px ${FONT}`;
    this.context.fillStyle = "#10161c";
    this.context.fillText(label, ...[0, 1].map((i) => (corners[0][i] + corners[2][i]) / 2));
  }

  paintWindscreen() {
    const { at, size } = this.cab;
    const band = (start, extent) => ({
      at: at.map((value, axis) => value + start[axis] * size[axis]),
      size: size.map((value, axis) => value * extent[axis]),
    });
    const panes = [this.face(band([0.1, 0, 0.55], [0.5, 1, 0.33]), 1, this.toEye[1] > 0)];
    if (this.toEye[0] < 0) panes.push(this.face(band([0, 0.07, 0.55], [1, 0.86, 0.33]), 0, false));
    this.context.fillStyle = "#6f7f90";
    for (const pane of panes) this.context.fill(polygon(pane));
  }

  // Name the side that faces the eye, and both sides when looking straight down.
  paintBearings() {
    const { context } = this;
    const [length, width] = this.size;
    const gap = 26 / this.scale;
    context.font = `bold 12px ${FONT}`;
    context.fillStyle = "#56616d";
    for (const [words, y, out] of [["left side", 0, -1], ["right side", width, 1]]) {
      if (out * this.toEye[1] < 0 && this.toEye[2] < 0.99) continue;
      context.fillText(words, ...this.project([length / 2, y + out * gap, -gap * 0.6]));
    }
  }
}

function dot(a, b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

function polygon(corners) {
  const path = new Path2D();
  for (const corner of corners) path.lineTo(...corner);
  path.closePath();
  return path;
}

// The distance between a parallelogram's two long sides.
function thickness([a, b, , d]) {
  const [u, v] = [b, d].map(([x, y]) => [x - a[0], y - a[1]]);
  return Math.abs(u[0] * v[1] - u[1] * v[0]) / Math.max(Math.hypot(...u), Math.hypot(...v));
}
