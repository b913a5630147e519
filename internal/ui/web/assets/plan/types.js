/**
 * The data that view.go writes. Orders, depots and vehicle types are named by index.
 *
 * @typedef {object} PlanData
 * @property {string} name
 * @property {string} status
 * @property {Violation[]} violations The rules that a plan breaks, if it was made or edited elsewhere.
 * @property {{total: number, fixed: number, distance: number, duration: number, skipped: number, late: number}} cost
 * @property {?number} lowerBound
 * @property {string} rounding
 * @property {"earth" | "plane" | "none"} surface What the coordinates lie on.
 * @property {boolean} matrix Whether travel comes from a matrix.
 * @property {boolean} [onMap] Whether some comes from a map.
 * @property {{points: string, routes: string[], roads?: {class: number, line: string}[]}} [shapes] The roads, for Shapes.
 * @property {Place[]} depots
 * @property {Order[]} orders Then each shipment's pickup and delivery.
 * @property {VehicleType[]} vehicleTypes
 * @property {RouteData[]} routes
 * @property {Unserved[]} unserved
 * @property {number[][]} clusters
 * @property {Stage[]} stages
 * @property {Sample[]} history
 * @property {Fleet[]} fleets
 * @property {string[]} notes
 */

/** @typedef {[number, number]} Point East or right first. */
/** @typedef {[number, ?number]} Span A start and, unless it is open, an end. */
/** @typedef {[string, string][]} Details The user's own fields. */
/** @typedef {{id: string, at?: Point}} Place */
/** @typedef {Place & {end?: "pickup" | "delivery", optional?: boolean, windows?: Span[], release?: number, lateCostPerHour?: number, details?: Details}} Order */
/** @typedef {{route: number, order: string, message: string}} Violation Its route counts from 1, or is 0. */
/** @typedef {{type: number, distance: number, cost: number, distanceCost: number, departure: number, return: number, stops: StopData[]}} RouteData */
/** @typedef {{order: number, quantity: number[], reason: string, message: string}} Unserved A shipment is named by its pickup. */
/** @typedef {{name: string, cost: number, seconds: number, tasks: number, unproved?: number}} Stage */
/** @typedef {{seconds: number, cost: number, stage: string}} Sample */
/** @typedef {{vehicles: number, fixed_cost: number, lambda: number, accepted: boolean}} Fleet */

/**
 * @typedef {object} VehicleType
 * @property {string} id
 * @property {?number} count Null when unlimited.
 * @property {number[]} capacity
 * @property {number} fixedCost
 * @property {?number} start Null when its routes begin at their first stop.
 * @property {?number} end Null when its routes are open.
 * @property {?Span} shift
 * @property {number} [overtimeAfter]
 * @property {number[]} [reloadDepots]
 * @property {Details} [details]
 */

/**
 * @typedef {object} StopData
 * @property {"reload" | "break"} [type] A visit has none.
 * @property {number} order -1 unless it is a visit.
 * @property {number} [depot] A reload's.
 * @property {string} [id] A break's.
 * @property {number[]} quantity
 * @property {number[]} [pickup] What a visit to an order collects.
 * @property {number} arrival
 * @property {number} start
 * @property {number} departure
 * @property {number} [late]
 */

/** @typedef {StopData & {number: number, load: number[], waiting: number}} Stop Visits are numbered from 1. The load is that after it. */

/**
 * The part of a route from its start or a reload to the next reload or its end.
 *
 * @typedef {object} Trip
 * @property {?number} depot
 * @property {number} departure
 * @property {Stop[]} visits
 * @property {number[]} load What is on board as it leaves.
 * @property {Stop[]} carried The pickups of the shipments that stay on board from an earlier trip.
 */

/**
 * What the panels derive from a route.
 *
 * @typedef {object} RouteFacts
 * @property {number} index
 * @property {string} name
 * @property {string} colour
 * @property {VehicleType} vehicle
 * @property {Stop[]} stops
 * @property {Stop[]} visits The stops without reloads and breaks.
 * @property {Trip[]} trips
 * @property {number[]} load The most on board, in each dimension.
 * @property {boolean} takesOn Whether it loads anything after its start.
 * @property {number} fill The greatest share used of any dimension.
 * @property {number} duration
 * @property {number} waiting
 * @property {number} overtime
 * @property {Violation[]} violations
 */

/** @typedef {Omit<RouteData, "stops"> & RouteFacts} Route */
/** @typedef {(route: ?Route) => void} PickRoute Picks a route out, or shows them all. */
/** @typedef {Node | string | false | null | undefined} Child */
