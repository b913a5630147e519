// The two ends of a shipment are triangles that point up and down.
const CORNERS = {
  diamond: [[0, -1], [1, 0], [0, 1], [-1, 0]],
  pickup: [[0, -1.6], [1.45, 0.95], [-1.45, 0.95]],
  delivery: [[0, 1.6], [1.45, -0.95], [-1.45, -0.95]],
};

/** Draws on a canvas, taking points in the map's pixels at zoom 0 and sizes in screen pixels. */
class Pen {
  /**
   * Clears the canvas.
   *
   * @param {HTMLCanvasElement} canvas
   * @param {Point} size
   * @param {number} scale
   * @param {Point} corner The canvas's top left corner, in scaled pixels.
   * @param {{density: number, overhang: number}} medium Canvas pixels to a screen pixel, and the width out of view on each side.
   */
  constructor(canvas, size, scale, corner, { density, overhang }) {
    [canvas.width, canvas.height] = size.map((length) => Math.round(length * density));
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.context.scale(density, density);
    Object.assign(this.context, { lineJoin: "round", lineCap: "round", textAlign: "center", textBaseline: "middle" });
    this.context.font = `600 11px ${getComputedStyle(document.body).fontFamily}`;
    this.size = size;
    this.overhang = overhang;
    this.scale = scale;
    this.corner = corner;
  }

  /** @param {Point} point @returns {Point} */
  toCanvas(point) {
    return [point[0] * this.scale - this.corner[0], point[1] * this.scale - this.corner[1]];
  }

  /** @param {?Point} point */
  shows(point) {
    if (!point) return false;
    const [x, y] = this.toCanvas(point);
    return x >= 0 && y >= 0 && x <= this.size[0] && y <= this.size[1];
  }

  /** @param {Point[][]} pieces */
  trace(pieces) {
    const { context, scale, corner: [left, top] } = this;
    context.beginPath();
    for (const points of pieces) {
      context.moveTo(...this.toCanvas(points[0]));
      for (let i = 1; i < points.length; i++) context.lineTo(points[i][0] * scale - left, points[i][1] * scale - top);
    }
  }

  /**
   * @param {Point[][]} pieces
   * @param {string} colour
   * @param {number} width
   * @param {boolean} [dashed]
   */
  line(pieces, colour, width, dashed) {
    this.trace(pieces);
    if (dashed) this.context.setLineDash([2 * width + 2, 2 * width + 1]);
    this.stroke(colour, width);
    if (dashed) this.context.setLineDash([]);
  }

  /**
   * A polygon, grown by a margin so that one or two points make an area too.
   *
   * @param {Point[]} points
   * @param {string} colour
   * @param {number} margin
   */
  area(points, colour, margin) {
    const { context } = this;
    context.beginPath();
    const corners = points.map((point) => this.toCanvas(point));
    /** @type {(a: Point, b: Point) => number} */
    const outward = (a, b) => Math.atan2(a[0] - b[0], b[1] - a[1]);
    corners.forEach((corner, i) => {
      const from = outward(corners[(i || corners.length) - 1], corner);
      const to = outward(corner, corners[(i + 1) % corners.length]);
      context.arc(...corner, margin, from, corners.length === 1 ? from + 2 * Math.PI : to);
    });
    context.closePath();
    this.fill(`${colour}26`);
    this.stroke(`${colour}99`, 1);
  }

  /**
   * @param {?Point} point
   * @param {"circle" | "square" | keyof typeof CORNERS} shape
   * @param {number} radius
   * @param {string} colour
   * @param {string} [outline]
   */
  mark(point, shape, radius, colour, outline) {
    if (!point || !this.shows(point)) return;
    const { context } = this;
    const [x, y] = this.toCanvas(point);
    context.beginPath();
    if (shape === "circle") context.arc(x, y, radius, 0, 2 * Math.PI);
    else if (shape === "square") context.rect(x - radius, y - radius, 2 * radius, 2 * radius);
    else for (const [dx, dy] of CORNERS[shape]) context.lineTo(x + dx * radius, y + dy * radius);
    context.closePath();
    if (outline) this.stroke(outline, 3);
    this.fill(colour);
  }

  /**
   * White text on a mark.
   *
   * @param {?Point} point
   * @param {string} text
   */
  label(point, text) {
    if (!point) return;
    const [x, y] = this.toCanvas(point);
    this.context.fillStyle = "#fff";
    this.context.fillText(text, x, y + 0.5);
  }

  /**
   * Names marks, each on a side where its name covers no other name or mark and is not cut off, or else not at all.
   *
   * @param {{point: Point, text: string}[]} marks
   * @param {number} radius
   */
  captions(marks, radius) {
    const { context } = this;
    const lineHeight = 13;
    const centres = marks.map(({ point }) => this.toCanvas(point));
    /** @param {{x: number, width: number}} spot */
    const overEdge = ({ x, width }) => [this.overhang, this.size[0] - this.overhang].some((edge) => Math.abs(x - edge) < width / 2);
    const taken = centres.map(([x, y]) => ({ x, y, width: 2 * radius }));
    Object.assign(context, { font: context.font.replace("600", "500"), fillStyle: "#44535c", strokeStyle: "#fffd", lineWidth: 3 });
    marks.forEach(({ text }, index) => {
      const { width } = context.measureText(text);
      const [across, up] = [radius + 3 + width / 2, Math.max(lineHeight, radius + 8)];
      const spot = [[across, 0], [-across, 0], [0, -up], [0, up]]
        .map(([dx, dy]) => ({ x: centres[index][0] + dx, y: centres[index][1] + dy, width }))
        .filter((candidate) => !overEdge(candidate))
        .find(({ x, y }) => taken.every((other) => Math.abs(other.y - y) >= lineHeight || Math.abs(other.x - x) > (other.width + width) / 2 + 2));
      if (!spot) return;
      taken.push(spot);
      context.strokeText(text, spot.x, spot.y);
      context.fillText(text, spot.x, spot.y);
    });
  }

  /**
   * @param {string} colour
   * @param {number} width
   */
  stroke(colour, width) {
    this.context.strokeStyle = colour;
    this.context.lineWidth = width;
    this.context.stroke();
  }

  /** @param {string} colour */
  fill(colour) {
    this.context.fillStyle = colour;
    this.context.fill();
  }
}
