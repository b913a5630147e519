/** @typedef {{stops: Point[], legs: number[][]}} Stretch Stops in a row. Each leg between them is the first and last index of each of its runs. */

/** The roads that a plan's routes take, and the main roads behind them. Package shape describes the encoding. */
class Shapes {
  /**
   * @param {PlanData["shapes"]} data
   * @param {(at: Point) => Point} project
   */
  constructor(data, project) {
    this.points = decodeLine(data?.points ?? "").map(project);
    this.routes = data?.routes ?? [];
    this.roads = (data?.roads ?? []).map((road) => ({ rank: road.class, points: decodeLine(road.line).map(project) })).reverse();
  }

  /** @param {Route} route @returns {number[][]} */
  legs(route) {
    const numbers = decodeNumbers(this.routes[route.index] ?? "");
    const legs = [];
    for (let i = 0, at = 0; i < numbers.length; i += 1 + 2 * numbers[i]) {
      legs.push(numbers.slice(i + 1, i + 1 + 2 * numbers[i]).map((step) => (at += step)));
    }
    return legs;
  }

  /**
   * The line through a stretch's stops. A leg with no runs is straight.
   *
   * @param {Stretch} stretch
   * @param {Uint8Array} [painted] Marks segments of road. Those that have their mark already are left out, which cuts the line in pieces.
   * @returns {Point[][]}
   */
  lines({ stops, legs }, painted) {
    let line = stops.slice(0, 1);
    const lines = [line];
    stops.slice(1).forEach((stop, index) => {
      const runs = legs[index] ?? [];
      if (runs.length > 0) line.push(this.points[runs[0]]);
      for (let run = 0; run < runs.length; run += 2) {
        const step = Math.sign(runs[run + 1] - runs[run]);
        for (let at = runs[run]; at !== runs[run + 1]; at += step) {
          const segment = Math.min(at, at + step);
          if (!painted?.[segment]) line.push(this.points[at + step]);
          else if (line.length > 1) lines.push((line = [this.points[at + step]]));
          else line[0] = this.points[at + step];
          if (painted) painted[segment] = 1;
        }
      }
      line.push(stop);
    });
    return lines.filter((points) => points.length > 1);
  }
}

/** @param {string} text The numbers of an encoded polyline, five bits to a character. */
function decodeNumbers(text) {
  const numbers = [];
  for (let i = 0, value = 0, shift = 0; i < text.length; i++) {
    const bits = text.charCodeAt(i) - 63;
    value |= (bits & 31) << shift;
    shift += 5;
    if (bits >= 32) continue;
    numbers.push((value >>> 1) ^ -(value & 1));
    value = shift = 0;
  }
  return numbers;
}

/** @param {string} text @returns {Point[]} */
function decodeLine(text) {
  const steps = decodeNumbers(text);
  let [lat, lon] = [0, 0];
  return Array.from({ length: steps.length / 2 }, (_, i) => [(lon += steps[2 * i + 1]) / 1e5, (lat += steps[2 * i]) / 1e5]);
}
