/** @type {{key: "fixed" | "distance" | "duration" | "skipped", label: string, colour: string}[]} */
const COST_PARTS = [
  { key: "fixed", label: "Fixed", colour: "#14505c" },
  { key: "distance", label: "Distance", colour: "#3f9aa6" },
  { key: "duration", label: "Time", colour: "#a9d3d6" },
  { key: "skipped", label: "Skipped", colour: "#d9a441" },
];

/**
 * The total cost by part, and by vehicle type.
 *
 * @param {Plan} plan
 */
function costsPanel(plan) {
  const { cost, vehicleTypes } = plan.data;
  const parts = COST_PARTS.filter(({ key }) => cost[key] > 0);
  const columns = parts.filter(({ key }) => key !== "skipped");
  /** @type {Route[][]} */
  const routesByType = vehicleTypes.map(() => []);
  for (const route of plan.routes) routesByType[route.type].push(route);

  const rows = vehicleTypes.flatMap((type, index) => {
    const routes = routesByType[index];
    if (routes.length === 0) return [];
    const spent = typeCost(type, routes);
    const used = whole(routes.length) + (type.count === null ? "" : ` of ${whole(type.count)}`);
    return [[vehicleName(type), used, ...columns.map(({ key }) => money(spent[key])), money(spent.total)]];
  });
  if (cost.skipped > 0) rows.push(["Skipped orders", "", ...columns.map(() => ""), money(cost.skipped)]);

  const shares = parts.map(({ key, colour }) => withStyle(tinted(el("i"), colour), { width: cssPercent(cost[key] / cost.total) }));
  const keys = parts.map(({ key, label, colour }) => /** @type {[string, string, string]} */ (["block", `${label} ${percent(cost[key] / cost.total)}`, colour]));
  const idle = vehicleTypes.filter((_, index) => routesByType[index].length === 0);
  return card("costs", "Costs by vehicle type", legend(...keys),
    parts.length > 0 && el(".shares", ...shares),
    el(".list", table(["Type", "#Used", ...columns.map(({ label }) => `#${label}`), "#Total"], rows,
      ["Total", whole(plan.routes.length), ...columns.map(({ key }) => money(cost[key])), money(cost.total)])),
    idle.length > 0 && el("p.caption", `Not used: ${idle.map(vehicleName).join(", ")}.`));
}

/**
 * @param {VehicleType} type
 * @param {Route[]} routes
 * @returns {PlanData["cost"]}
 */
function typeCost(type, routes) {
  const total = sum(routes, (route) => route.cost);
  const fixed = type.fixedCost * sum(routes, (route) => Number(route.stops.length > 0));
  const duration = (type.costPerHour * sum(routes, (route) => route.return - route.departure)) / 60;
  return { total, fixed, duration, distance: Math.max(0, total - fixed - duration), skipped: 0 };
}
