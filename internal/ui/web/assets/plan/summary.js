/** @type {Record<string, string>} */
const STATUS_TEXT = {
  optimal: "Proved optimal",
  feasible: "Every required order is served",
  partial: "Some required orders are not served in full",
  invalid: "This plan breaks the problem’s rules",
};

/**
 * The plan's status, headline figures and notes.
 *
 * @param {Plan} plan
 */
function summaryPanel(plan) {
  const { data, routes } = plan;
  const waiting = sum(routes, (route) => route.waiting);
  const overtime = sum(routes, (route) => route.overtime);
  const distance = sum(routes, (route) => route.distance);
  const [leastFill] = extent(routes.map((route) => route.fill));
  const [shortest, longest] = extent(routes.map((route) => route.duration));
  const hasRoutes = routes.length > 0;
  const status = data.violations.length > 0 ? "invalid" : data.status;
  return el("section.summary",
    el(`p.status.${status}`, STATUS_TEXT[status]),
    el(".card.figures",
      figure("Total cost", money(data.cost.total), costRemark(data)),
      figure("Vehicles", whole(routes.length), fleetRemark(plan)),
      (plan.orderCount > 0 || plan.shipmentCount === 0) && servedFigure(plan, "Orders served", undefined),
      plan.shipmentCount > 0 && servedFigure(plan, "Shipments served", "delivery"),
      figure("Distance", plan.distance(distance), hasRoutes && `${plan.distance(distance / routes.length)} a route`),
      figure("Time on the road", plan.duration(sum(routes, (route) => route.duration)),
        dotted(waiting < 0.5 ? "no waiting" : `${plan.duration(waiting)} waiting`, overtime >= 0.5 && `${plan.duration(overtime)} overtime`)),
      hasRoutes && figure("Longest day", plan.duration(longest), `shortest ${plan.duration(shortest)}`),
      figure("Average load", hasRoutes ? fullness(sum(routes, (route) => route.fill) / routes.length) : "–",
        hasRoutes && `emptiest ${fullness(leastFill)}`)),
    el("p.notice", data.notes.map(capitalised).join("\n")));
}

/**
 * @param {Plan} plan
 * @param {string} label
 * @param {"delivery" | undefined} end Shipments are counted by their deliveries.
 */
function servedFigure(plan, label, end) {
  const { orders } = plan.data;
  const own = [...orders.keys()].filter((order) => orders[order].end === end);
  const served = sum(own, (order) => Number(plan.visits[order].length > 0 && !plan.unserved.has(order)));
  const late = new Set(plan.routes.flatMap((route) => route.visits)
    .filter((stop) => stop.late && !orders[stop.order].end === !end).map((stop) => orders[stop.order].id)).size;
  return figure(label, whole(served),
    dotted(`of ${whole(own.length)}`, !end && plan.splitCount > 0 && `${whole(plan.splitCount)} split`, late > 0 && `${whole(late)} late`));
}

/** @param {PlanData} data */
function costRemark({ cost, lowerBound, status }) {
  if (lowerBound !== null && status !== "optimal") return `lower bound ${money(lowerBound)}`;
  return cost.fixed > 0 ? `${money(cost.fixed)} fixed` : "no fixed cost";
}

/** @param {Plan} plan */
function fleetRemark({ data, routes }) {
  const available = sum(data.vehicleTypes, (type) => type.count ?? Infinity);
  const trips = sum(routes, (route) => route.trips.length);
  const fleet = available < Infinity ? `${whole(available)} available` : counted(new Set(routes.map((route) => route.type)).size, "type");
  return dotted(`of ${fleet}`, trips > routes.length && counted(trips, "trip"));
}

/**
 * Says where the distances come from.
 *
 * @param {Plan} plan
 */
function footnote({ data }) {
  const straight = data.surface === "earth" ? "Distances are estimated from straight lines." : "Distances are straight lines.";
  const matrix = data.onMap ? "Distances and times come from the map and the problem’s travel matrix." : "Distances and times come from the problem’s travel matrix.";
  const source = data.matrix ? matrix : data.onMap ? "Distances and times are those of the map’s roads." : straight;
  const credit = usesOpenStreetMap(data) ? " Roads © OpenStreetMap contributors, openstreetmap.org/copyright." : "";
  return el("p.footnote", `${source} Rounding: ${data.rounding}.${credit}`);
}
