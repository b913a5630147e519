// Beyond so many routes, dashes are slow to draw and lost among the lines, and so is a route under another.
const FEW_ROUTES = 50;

/** @typedef {{route: Route, pieces: Point[][], later: boolean}} Stroke A later one is of a trip after the first. */

/** The lines of one plan's routes, in the map's pixels at zoom 0. */
class RouteLines {
  /**
   * @param {Plan} plan
   * @param {Geometry} geometry
   */
  constructor(plan, geometry) {
    this.plan = plan;
    this.geometry = geometry;
    this.shapes = new Shapes(plan.data.shapes, (at) => geometry.onEarth(at));
    /** Whether a road is drawn only for the first route that takes it. */
    this.once = plan.routes.length > FEW_ROUTES && this.shapes.points.length > 0;
    const painted = this.once ? new Uint8Array(this.shapes.points.length) : undefined;
    const trips = plan.routes.flatMap((route) => this.trips(route));
    /** @type {(part: "visits" | "out" | "back") => Stroke[]} */
    const strokes = (part) => trips.map(({ route, later, [part]: stretch }) => ({ route, later, pieces: this.shapes.lines(stretch, painted) }));
    this.betweenVisits = strokes("visits");
    this.depotLegs = [...strokes("out"), ...strokes("back")];
  }

  /** @param {Route} route Gives each trip, whole and in parts: out from its depot, between its visits, and back. */
  trips(route) {
    const legs = this.shapes.legs(route);
    let passed = 0;
    return this.geometry.trips(route).map(({ from, visits, to }, index) => {
      const stops = placed([from, ...visits, to]);
      const own = legs.slice(passed, (passed += Math.max(0, stops.length - 1)));
      /** @type {(first: number, last: number) => Stretch} */
      const part = (first, last) => ({ stops: stops.slice(first, last + 1), legs: own.slice(first, last) });
      const first = from ? 1 : 0;
      const last = Math.max(first, first + visits.length - 1);
      return { route, later: index > 0, whole: part(0, stops.length), out: part(0, first), visits: part(first, last), back: part(last, stops.length) };
    });
  }

  /** @param {Route} route @returns {Stroke[]} */
  of(route) {
    return this.trips(route).map(({ later, whole }) => ({ route, later, pieces: this.shapes.lines(whole) }));
  }

  /**
   * @param {Point} point
   * @param {number} reach
   * @returns {?Route}
   */
  routeAt(point, reach) {
    const strokes = [...this.betweenVisits, ...this.depotLegs];
    return strokes[nearest(strokes, ({ pieces }) => extent(pieces.map((points) => distanceToPath(point, points)))[0], reach)]?.route ?? null;
  }
}
