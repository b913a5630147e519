const INK = "#17262e";
const ALERT = "#d1302b";
const UNROUTED = "#6b7a83";
const FADED = "#c5ccd1";
// With fewer square pixels to an order than these, marks shrink, or they would hide the routes.
const ROOMY = 4500;
const CRAMPED = 280;
const MOST_NAMED = 80;
// By class, from motorways down. They are warm, so as not to be taken for faded routes.
const MAIN_ROADS = [{ colour: "#d3cdbf", width: 5 }, { colour: "#d3cdbf", width: 4 }, { colour: "#ddd8cc", width: 3 }, { colour: "#e4e0d6", width: 2 }];

/** What the map shows of one plan: its routes or clusters, and the marks above them. */
class Scene {
  /**
   * @param {RouteLines} lines
   * @param {?Route} picked
   */
  constructor(lines, picked) {
    this.lines = lines;
    this.plan = lines.plan;
    this.geometry = lines.geometry;
    this.picked = picked;
    this.pickedLines = picked ? lines.of(picked) : [];
  }

  /**
   * @param {Pen} pen
   * @param {boolean} clusters
   * @param {boolean} mainRoads
   */
  paint(pen, clusters, mainRoads) {
    for (const { rank, points } of mainRoads ? this.lines.shapes.roads : []) pen.line([points], MAIN_ROADS[rank].colour, MAIN_ROADS[rank].width);
    const room = (pen.size[0] * pen.size[1]) / sum(this.geometry.orders, (point) => Number(pen.shows(point)));
    const radius = room > ROOMY ? 4 : room > CRAMPED ? 2.4 : 1.1;
    this.paintRoutes(pen, radius, clusters || this.picked !== null);
    if (clusters) this.paintClusters(pen, radius);
    this.paintExceptions(pen, Math.max(radius, 2));
    if (this.picked) this.paintPicked(pen, this.picked);
    for (const depot of this.geometry.depots) {
      pen.mark(depot, "square", 7, INK, "#fff");
      pen.mark(depot, "square", 2.5, "#fff");
    }
    this.paintNames(pen);
  }

  /**
   * Names the places in view, or the picked route's, if they are few. Without streets, names are what a planner steers by.
   *
   * @param {Pen} pen
   */
  paintNames(pen) {
    const { geometry, plan: { data } } = this;
    const orders = (this.picked?.visits.map((stop) => stop.order) ?? [...data.orders.keys()]).filter((order) => pen.shows(geometry.orders[order]));
    if (orders.length > MOST_NAMED) return;
    const places = [
      ...data.depots.map(({ id }, depot) => ({ id, point: geometry.depots[depot] })),
      ...orders.map((order) => ({ id: orderName(data.orders[order]), point: geometry.orders[order] })),
    ];
    pen.captions(places.flatMap(({ id, point }) => (point ? [{ point, text: id }] : [])), this.picked ? 11 : 7);
  }

  /**
   * @param {Pen} pen
   * @param {number} radius
   * @param {boolean} faded
   */
  paintRoutes(pen, radius, faded) {
    const { routes } = this.plan;
    const width = faded ? 1 : Math.max(1, radius / 2);
    const { once, depotLegs, betweenVisits } = this.lines;
    const legOpacity = routes.length > 200 && !once ? "14" : routes.length > 20 && !this.plan.data.shapes ? "47" : "b3";
    const dashes = routes.length <= FEW_ROUTES;
    /** @param {Route} route */
    const colourOf = (route) => (faded ? FADED : route.colour);
    // Legs to and from depots go underneath, and fainter the more of them cross the map.
    for (const { route, pieces, later } of depotLegs) pen.line(pieces, colourOf(route) + legOpacity, routes.length > 200 ? 1 : width, dashes && later);
    for (const { route, pieces, later } of betweenVisits) pen.line(pieces, colourOf(route), width, dashes && later);
    for (const route of routes) {
      for (const { order } of route.visits) paintOrder(pen, this.geometry.orders[order], radius, colourOf(route), this.plan.data.orders[order].end);
    }
  }

  /**
   * @param {Pen} pen
   * @param {number} radius
   */
  paintClusters(pen, radius) {
    this.plan.data.clusters.forEach((members, index) => {
      const points = placed(members.map((order) => this.geometry.orders[order]));
      pen.area(convexHull(points), colourAt(index), 3 * radius);
      for (const point of points) paintOrder(pen, point, radius, colourAt(index));
    });
  }

  /**
   * Split and unserved orders differ from the rest in shape as well as colour.
   *
   * @param {Pen} pen
   * @param {number} radius
   */
  paintExceptions(pen, radius) {
    const { orders } = this.geometry;
    orders.forEach((point, order) => {
      // Before there is a plan, no order has a route.
      if (this.plan.visits[order].length === 0) paintOrder(pen, point, radius, UNROUTED, this.plan.data.orders[order].end);
      if (this.plan.isSplit(order)) pen.mark(point, "diamond", 1.75 * radius, "#ffd23f", INK);
    });
    for (const order of this.plan.unserved.keys()) {
      pen.mark(orders[order], "circle", 2 * radius, ALERT, "#fff");
      if (radius >= 4) pen.label(orders[order], "!");
    }
  }

  /**
   * @param {Pen} pen
   * @param {Route} route
   */
  paintPicked(pen, route) {
    for (const { pieces } of this.pickedLines) pen.line(pieces, "#fff", 6);
    for (const { pieces, later } of this.pickedLines) pen.line(pieces, route.colour, 3, later);
    for (const { order, number } of route.visits) {
      const point = this.geometry.orders[order];
      if (this.plan.isSplit(order)) pen.mark(point, "diamond", 13, route.colour, INK);
      else pen.mark(point, this.plan.data.orders[order].end ?? "circle", number < 100 ? 9 : 11, route.colour, "#fff");
      pen.label(point, String(number));
    }
  }
}

/**
 * @param {Pen} pen
 * @param {?Point} point
 * @param {number} radius
 * @param {string} colour
 * @param {Order["end"]} [end]
 */
function paintOrder(pen, point, radius, colour, end) {
  // At two pixels a square looks like a circle, and is several times quicker to fill.
  pen.mark(point, radius < 2 ? "square" : end ?? "circle", radius, colour, radius >= 4 ? "#fff" : undefined);
}
