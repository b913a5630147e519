// The width of the world at zoom 0, in Leaflet's pixels.
const WORLD_SIZE = 256;

/**
 * Where a problem's places lie, in the map's pixels at zoom 0. A place without coordinates is null.
 * Plane coordinates of any size are scaled to the world, so that one range of zooms suits them all.
 */
class Geometry {
  /** @param {PlanData} data */
  constructor({ surface, depots, orders }) {
    this.crs = surface === "earth" ? L.CRS.EPSG3857 : L.CRS.Simple;
    const box = boxAround([...depots, ...orders].flatMap((place) => (place.at ? [place.at] : [])));
    const stretch = WORLD_SIZE / (Math.max(box.right - box.left, box.bottom - box.top) || 1);
    /** @type {(place: Place) => ?Point} */
    const project = ({ at }) => {
      if (!at) return null;
      if (surface === "plane") return [(at[0] - box.left) * stretch, (box.top - at[1]) * stretch];
      return this.onEarth(at);
    };
    this.depots = depots.map(project);
    this.orders = orders.map(project);
    this.all = placed([...this.depots, ...this.orders]);
  }

  /** @param {Point} at A longitude and a latitude. @returns {Point} */
  onEarth(at) {
    const { x, y } = this.crs.latLngToPoint(L.latLng(at[1], at[0]), 0);
    return [x, y];
  }

  /** @param {Route} route @returns {{from: ?Point, visits: Point[], to: ?Point}[]} Each trip, between the depots that it has. */
  trips({ vehicle, trips }) {
    return trips.map((trip, index) => ({
      from: this.depots[trip.depot ?? -1] ?? null,
      visits: placed(trip.visits.map((stop) => this.orders[stop.order])),
      to: this.depots[trips[index + 1]?.depot ?? vehicle.end ?? -1] ?? null,
    }));
  }

  /** @param {Route} route */
  path(route) {
    return placed(this.trips(route).flatMap(({ from, visits, to }) => [from, ...visits, to]));
  }

  /** @param {Point} point */
  latLng(point) {
    return this.crs.pointToLatLng(L.point(point), 0);
  }

  /** @param {Point[]} points */
  bounds(points) {
    const box = boxAround(points);
    return L.latLngBounds(this.latLng([box.left, box.top]), this.latLng([box.right, box.bottom]));
  }
}

/** @param {(Point | null | undefined)[]} points @returns {Point[]} */
function placed(points) {
  return /** @type {Point[]} */ (points.filter(Boolean));
}

/** @param {Point[]} points */
function boxAround(points) {
  const [left, right] = extent(points.map((point) => point[0]));
  const [top, bottom] = extent(points.map((point) => point[1]));
  return { left, right, top, bottom };
}

/** @param {Point[]} points @returns {Point[]} Their convex hull, by Andrew's monotone chain. */
function convexHull(points) {
  if (points.length < 3) return points;
  /** @type {(a: Point, b: Point, c: Point) => number} */
  const turn = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  /** @param {Point[]} sorted */
  const side = (sorted) => {
    /** @type {Point[]} */
    const chain = [];
    for (const point of sorted) {
      while (chain.length > 1 && turn(chain[chain.length - 2], chain[chain.length - 1], point) <= 0) chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  };
  const sorted = [...points].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [...side(sorted), ...side(sorted.reverse())];
}

/**
 * The index of the item with the least distance, or -1 if none is within reach.
 *
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} distanceTo
 * @param {number} reach
 */
function nearest(items, distanceTo, reach) {
  let best = -1;
  items.forEach((item, index) => {
    const distance = distanceTo(item);
    if (distance < reach) [best, reach] = [index, distance];
  });
  return best;
}

/**
 * @param {Point} from
 * @param {Point[]} path
 */
function distanceToPath(from, path) {
  const point = L.point(from);
  return extent(path.slice(1).map((end, i) => L.LineUtil.pointToSegmentDistance(point, L.point(path[i]), L.point(end))))[0];
}
