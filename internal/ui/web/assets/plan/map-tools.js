const MAP_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors';

/** @param {PlanData} data */
const usesOpenStreetMap = (data) => Boolean(data.shapes || data.onMap);

/**
 * A labelled checkbox that looks like a switch.
 *
 * @param {string} label
 * @param {(on: boolean) => void} onChange
 */
function toggle(label, onChange) {
  const box = /** @type {HTMLInputElement} */ (withAttributes(el("input"), { type: "checkbox", role: "switch", name: label }));
  box.onchange = () => onChange(box.checked);
  return el("label.toggle", box, label);
}

/**
 * The switch for street tiles. Until it is on, the page asks nothing of any other host.
 *
 * @param {any} map
 * @param {HTMLElement} notice
 * @param {(on: boolean) => void} onChange
 */
function streetsToggle(map, notice, onChange) {
  const tiles = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", {
    attribution: MAP_CREDIT,
    maxNativeZoom: 19,
    maxZoom: map.getMaxZoom(),
  });
  const fromDisk = " It may refuse a page opened from disk, and serves one opened from a web server.";
  tiles.on("tileerror", () => fill(notice, "Street tiles could not be loaded from OpenStreetMap.", location.protocol === "file:" && fromDisk));
  const control = toggle("Streets", (on) => {
    fill(notice);
    if (on) tiles.addTo(map);
    else tiles.remove();
    onChange(on);
  });
  return withAttributes(control, { title: "Loads tiles from openstreetmap.org, which learns the area that you look at" });
}

/** @param {Plan} plan */
function mapLegend(plan) {
  const ships = plan.shipmentCount > 0;
  return legend(["depot", "Depot"], plan.orderCount > 0 && ["order", "Order"], ships && ["pickup", "Pickup"], ships && ["drop-off", "Delivery"],
    plan.anyStop((stop) => stop.type === "reload") && ["trip", "Later trip"], plan.splitCount > 0 && ["split", "Split"], plan.unserved.size > 0 && ["unserved", "Unserved"],
    Boolean(plan.data.shapes?.roads) && ["road", "Main road"]);
}

/**
 * What the map says of an order under the pointer.
 *
 * @param {Plan} plan
 * @param {number} index
 */
function orderTip(plan, index) {
  const order = plan.data.orders[index];
  const unserved = plan.unserved.get(index);
  const visits = [...new Set(plan.visits[index])].flatMap((route) => route.visits
    .filter((stop) => stop.order === index)
    .map((stop) => tinted(el(".name", el("i.swatch"), dotted(route.name, plan.time(stop.start), goodsText(plan, stop), lateText(plan, stop))), route.colour)));
  return el("div",
    el("b", orderName(order)),
    ...visits,
    unserved && el(".alert", `${reasonText(unserved)}: ${lackText(order, unserved)}`),
    order.windows && el(".remark", `window ${plan.windows(order)}`),
    el(".remark", detailsText(order.details)));
}
