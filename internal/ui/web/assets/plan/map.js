// How near, in pixels, a click or the pointer must be to an order or a line.
const REACH = 12;
const FIT_PADDING = 32;
/** @type {Point} */
const PAPER_MAP_SIZE = [900, 600];

/** The map, with its switches and legend. It keeps its view when the plan changes. */
class MapPanel {
  /**
   * @param {HTMLElement} parent Must be in the document, since Leaflet measures it.
   * @param {Plan} plan
   * @param {PickRoute} pick
   */
  constructor(parent, plan, pick) {
    const onEarth = plan.data.surface === "earth";
    this.geometry = new Geometry(plan.data);
    this.scene = new Scene(new RouteLines(plan, this.geometry), null);
    this.showClusters = false;
    this.showStreets = false;
    /** False until it has had room to be fitted, which a hidden map has not. */
    this.fitted = false;
    this.credited = false;
    const viewport = withAttributes(el(".viewport"), { "aria-label": "Map of the routes" });
    const notice = el("p.caption");
    const tools = el(".aside");
    this.legend = el("div");
    this.paper = /** @type {HTMLCanvasElement} */ (el("canvas.paper"));
    this.element = el("section.card.map", el("header", this.legend, tools), viewport, this.paper, notice);
    parent.prepend(this.element);

    this.map = createMap(viewport, this.geometry.crs, onEarth);
    this.closestFit = onEarth ? 16 : 8;
    this.tip = L.tooltip({ direction: "top", offset: [0, -8], opacity: 1 });
    this.clusterToggle = toggle("Clusters", (on) => {
      this.showClusters = on;
      this.layer.redraw();
    });
    this.clusterToggle.title = "The threshold stage’s clusters";
    const streets = onEarth && streetsToggle(this.map, notice, (on) => {
      this.showStreets = on;
      this.layer.redraw();
    });
    fill(tools, this.clusterToggle, streets, button("Fit", () => this.fit()));
    this.fit();
    this.layer = new CanvasLayer(this.map, (pen) => this.scene.paint(pen, this.showClusters, !this.showStreets));
    this.map.on("mousemove", (/** @type {any} */ event) => this.showTip(event.originalEvent.buttons ? -1 : this.orderAt(event.latlng)));
    this.map.on("mouseout movestart", () => this.showTip(-1));
    this.map.on("click", (/** @type {any} */ event) => {
      const order = this.orderAt(event.latlng);
      pick(order < 0 ? this.routeAt(event.latlng) : this.nextVisitor(order));
      this.showTip(order);
    });
    this.resizing = new ResizeObserver(() => this.resize());
    this.resizing.observe(viewport);
  }

  /**
   * @param {Plan} plan
   * @param {?Route} picked
   */
  show(plan, picked) {
    this.scene = new Scene(plan === this.scene.plan ? this.scene.lines : new RouteLines(plan, this.geometry), picked);
    if (usesOpenStreetMap(plan.data) && !this.credited) {
      this.map.attributionControl.addAttribution(MAP_CREDIT);
      this.credited = true;
    }
    this.clusterToggle.hidden = plan.data.clusters.length === 0;
    fill(this.legend, mapLegend(plan));
    this.layer.redraw();
  }

  resize() {
    this.map.invalidateSize();
    if (!this.fitted) this.fit();
  }

  /** The points of the picked route, or else of the whole problem. */
  subject() {
    const { picked, pickedLines, lines } = this.scene;
    const path = picked ? [...this.geometry.path(picked), ...pickedLines.flatMap(({ pieces }) => pieces.flat())] : [];
    return path.length > 0 ? path : this.geometry.all.concat(lines.shapes.points);
  }

  fit() {
    this.fitted = this.map.getSize().x > 2 * FIT_PADDING;
    this.map.fitBounds(this.geometry.bounds(this.subject()), { padding: [FIT_PADDING, FIT_PADDING], maxZoom: this.closestFit, animate: false });
  }

  /** @param {number} order */
  locate(order) {
    const point = this.geometry.orders[order];
    if (!point) return;
    this.map.setView(this.geometry.latLng(point), this.map.getZoom(), { animate: false });
    this.showTip(order);
    this.element.scrollIntoView({ behavior: "smooth", block: "nearest" });
  }

  /** @param {any} latLng @returns {number} The order there, or -1. */
  orderAt(latLng) {
    const { x, y } = this.map.project(latLng, 0);
    return nearest(this.geometry.orders, (at) => (at ? Math.hypot(at[0] - x, at[1] - y) : Infinity), this.reach());
  }

  /** @param {any} latLng @returns {?Route} */
  routeAt(latLng) {
    const { x, y } = this.map.project(latLng, 0);
    return this.scene.lines.routeAt([x, y], this.reach());
  }

  reach() {
    return REACH / 2 ** this.map.getZoom();
  }

  /** @param {number} order @returns {?Route} Clicks on a split order go through its routes in turn. */
  nextVisitor(order) {
    const { plan, picked } = this.scene;
    const routes = plan.visits[order];
    return routes[(routes.findIndex((route) => route === picked) + 1) % routes.length] ?? null;
  }

  /** @param {number} order Or -1 for none. */
  showTip(order) {
    const point = this.geometry.orders[order];
    this.element.classList.toggle("pointing", Boolean(point));
    if (point) this.tip.setLatLng(this.geometry.latLng(point)).setContent(orderTip(this.scene.plan, order)).addTo(this.map);
    else this.tip.remove();
  }

  /** Paper has another shape than the screen, so it gets a drawing of its own. */
  drawForPaper() {
    const [width, height] = PAPER_MAP_SIZE;
    const { left, right, top, bottom } = boxAround(this.subject());
    const scale = Math.min((width - 2 * FIT_PADDING) / (right - left), (height - 2 * FIT_PADDING) / (bottom - top), 2 ** this.closestFit);
    /** @type {Point} */
    const corner = [((left + right) * scale - width) / 2, ((top + bottom) * scale - height) / 2];
    this.scene.paint(new Pen(this.paper, PAPER_MAP_SIZE, scale, corner, { density: 2, overhang: 0 }), this.showClusters, true);
  }

  remove() {
    this.resizing.disconnect();
    // Leaflet may still end a move after it is removed.
    this.map.off("moveend");
    this.map.remove();
  }
}

/**
 * @param {HTMLElement} viewport
 * @param {any} crs
 * @param {boolean} onEarth
 */
function createMap(viewport, crs, onEarth) {
  // Leaflet's own tap handler doubles clicks in Safari.
  const map = L.map(viewport, { crs, zoomSnap: 0.1, minZoom: onEarth ? 0 : -1, maxZoom: onEarth ? 20 : 14, tap: false, scrollWheelZoom: false });
  // The wheel scrolls the page past the map until the user takes hold of the map.
  map.on("mousedown focus", () => map.scrollWheelZoom.enable());
  viewport.addEventListener("mouseleave", () => map.scrollWheelZoom.disable());
  if (onEarth) L.control.scale({ imperial: false }).addTo(map);
  return map;
}
