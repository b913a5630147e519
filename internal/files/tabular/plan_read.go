package tabular

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/kervan-vrp/kervan/internal/files/sheet"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// maxPlanRows leaves room for reloads and breaks beside the visits of the largest problem.
const maxPlanRows = 4 * models.MaxOrders

// maxPlanSheets is how many sheets of a workbook are searched for a plan.
const maxPlanSheets = 20

// planReader turns rows into routes.
type planReader struct {
	*table
	p *models.Problem
	// jobs holds the orders and then the shipments.
	jobs, types, depots idIndex
	uses                rulesInUse
	// breaks holds the ids that a break may have.
	breaks  map[string]bool
	routes  []*routeRows
	byLabel map[string]*routeRows
	// last is the route of the row above.
	last       *routeRows
	unassigned []models.Unassigned
}

// ReadPlan reads each route's vehicle type, visits, reloads and lock, and the unserved orders. An id
// that the problem does not have is kept as it is, for models.Check to judge. Breaks, times, costs
// and the rest of each quantity are left for models.Schedule, except on a locked route.
func ReadPlan(source Source, p *models.Problem) (*models.Plan, error) {
	r := &reader{}
	r.refuseLongTable(source, planFields, maxPlanRows)
	if r.faultCount > 0 {
		return nil, r.err()
	}
	t := r.openTable(source, planFields, "route, vehicle and order")
	if t == nil {
		return nil, r.err()
	}
	pr := newPlanReader(t, p)
	if !pr.settleColumns() {
		return nil, r.err()
	}
	pr.settleTrips()
	for row := range t.records(maxPlanRows) {
		if row.fitsHeader() {
			pr.add(row)
		}
	}
	plan := &models.Plan{Routes: pr.finish(), Unassigned: pr.unassigned}
	if err := r.err(); err != nil {
		return nil, err
	}
	return plan, nil
}

func newPlanReader(t *table, p *models.Problem) *planReader {
	orders := idsOf(p.Orders, func(o *models.Order) string { return o.ID })
	pr := &planReader{
		table: t, p: p, uses: rulesOf(p), byLabel: map[string]*routeRows{}, breaks: map[string]bool{},
		jobs:   newIDIndex(append(orders, idsOf(p.Shipments, func(s *models.Shipment) string { return s.ID })...)),
		types:  newIDIndex(idsOf(p.VehicleTypes, func(t *models.VehicleType) string { return t.ID })),
		depots: newIDIndex(idsOf(p.Depots, func(d *models.Depot) string { return d.ID })),
	}
	for _, t := range p.VehicleTypes {
		for _, b := range t.Breaks {
			pr.breaks[looseID(b.ID)], pr.breaks[models.BreakStop] = true, true
		}
		if t.Rest != nil {
			pr.breaks[models.RestID], pr.breaks[models.BreakStop] = true, true
		}
	}
	return pr
}

// settleTrips takes a column headed "trip" for the trips of one route, where vehicles may reload.
// Beside stop_type it is only for show, so that moving a row to another route makes no reload.
func (pr *planReader) settleTrips() {
	if !pr.uses.stopTypes {
		pr.release("stop_type")
	}
	i := slices.IndexFunc(pr.columns, func(c column) bool { return normalise(c.heading) == "trip" })
	written := pr.has("stop_type") && pr.column("stop_type").rank == 0
	if i >= 0 && pr.uses.trips && !written && (pr.columns[i].key == "" || pr.has("vehicle_type")) {
		pr.assign(pr.columns[i], "trip", "")
	}
}

func (pr *planReader) settleColumns() bool {
	// In a planner's own table, "stop" may name the store. Beside a reason column it is Kervan's number.
	if !pr.has("order") && !pr.has("reason") && pr.has("stop") && pr.column("stop").rank == 0 {
		pr.assign(pr.column("stop"), "order", "")
	}
	// Only the first dimension is read, since the others follow in proportion.
	quantities := pr.byKey["quantity"]
	first := slices.IndexFunc(quantities, func(c column) bool { return c.suffix == "" || c.suffix == "1" })
	for i, c := range quantities {
		if i != max(first, 0) {
			pr.assign(c, "", "")
		}
	}
	return pr.require("order") && (pr.has("vehicle_type") || pr.require("route"))
}

// id returns the text of a cell that names something, as it was before it was written.
func (r *record) id(key string) string {
	c := r.At(r.column(key).index)
	if !r.isCSV() {
		return c.Raw
	}
	return sheet.Unguard(c.Raw)
}

func (pr *planReader) add(row *record) {
	label, vehicle := routeLabel(row.id("route")), row.id("vehicle_type")
	if i, known := pr.types.find(vehicle); known {
		vehicle = pr.p.VehicleTypes[i].ID
	} else {
		vehicle = sheet.Clean(vehicle)
	}
	if !pr.has("route") {
		label = vehicle
	}
	// Planners name a route on its first row only. With a reason column, a blank means unserved.
	var route *routeRows
	switch {
	case label != "":
		route = pr.route(row, label, vehicle)
	case pr.has("reason"):
	case pr.last == nil || vehicle != "" && vehicle != pr.last.vehicle:
		row.fail(row.column("route"), "the row names no route")
		return
	default:
		route = pr.last
	}
	pr.last = route

	switch stop, order, isStop := pr.stop(row); {
	case !isStop:
	case route != nil:
		stop.marked = pr.readLock(row, route, order)
		route.readDeparture(row)
		route.add(stop, row.optional("trip"), row.optional("stop"))
	case isVisit(stop.Type):
		pr.unassigned = append(pr.unassigned, models.Unassigned{
			Order: stop.Order, Quantity: stop.Quantity, Reason: models.Reason(row.text("reason")), Message: sheet.Clean(row.id("message")),
		})
	}
}

// routeLabel is looseID, except that 1.1 and 1.10 are a vehicle's first and tenth trips.
func routeLabel(text string) string {
	if number := decimalID.FindStringSubmatch(sheet.Clean(text)); number != nil && number[2] != "" {
		return number[0]
	}
	return looseID(text)
}

func (pr *planReader) route(row *record, label, vehicle string) *routeRows {
	route := pr.byLabel[label]
	if route == nil {
		route = &routeRows{label: label, firstRow: row.Number}
		pr.byLabel[label], pr.routes = route, append(pr.routes, route)
	}
	route.vehicle = cmp.Or(route.vehicle, vehicle)
	if vehicle != "" && vehicle != route.vehicle {
		row.fail(row.column("vehicle_type"), "route %.40q has the vehicle %.40q here, but %.40q in an earlier row", label, vehicle, route.vehicle)
	}
	return route
}

// stop returns a row's stop, and the index of its order or -1.
func (pr *planReader) stop(row *record) (stop stopRow, order int, isStop bool) {
	id, kind := row.id("order"), normalise(row.text("stop_type"))
	job, known := pr.jobs.find(id)
	depot, isDepot := pr.depots.find(id)
	switch {
	case kind == models.BreakStop || !known && !isDepot && pr.breaks[looseID(id)]:
		return stopRow{Stop: models.Stop{Type: models.BreakStop}}, -1, true
	case kind == models.ReloadStop:
		return stopRow{Stop: models.Stop{Type: models.ReloadStop, Depot: pr.depots.respell(sheet.Clean(id))}}, -1, true
	case isDepot && !known:
		return stopRow{Stop: models.Stop{Type: models.ReloadStop, Depot: pr.p.Depots[depot].ID}, implied: true}, -1, true
	}
	stated := row.optional("quantity")
	if id == "" {
		if orZero(stated) != 0 {
			row.fail(row.column("order"), "the row has a quantity but no order")
		}
		return stop, -1, false
	}
	stop.Type, stop.Order, order = models.Delivery, sheet.Clean(id), -1
	var all []float64
	switch {
	case known && job < len(pr.p.Orders):
		stop.Order, all, order = pr.jobs.ids[job], pr.p.Orders[job].Demand, job
	case known:
		stop.Type, stop.Order, all = shipmentHalves[kind], pr.jobs.ids[job], pr.p.Shipments[job-len(pr.p.Orders)].Quantity
	}
	// A spreadsheet saves about ten digits.
	if stated != nil && len(all) > 0 && math.Abs(*stated-all[0]) <= 1e-9*max(1, all[0]) {
		stated = &all[0]
	}
	if stated != nil {
		stop.Quantity = []float64{*stated}
	}
	return stop, order, true
}

// shipmentHalves leaves any other word to Schedule, for which a shipment's first stop is its pickup.
var shipmentHalves = map[string]string{
	"pickup": models.PickupStop, "pick_up": models.PickupStop, "collect": models.PickupStop, "collection": models.PickupStop,
	"delivery": models.Delivery, "deliver": models.Delivery, "drop": models.Delivery, "dropoff": models.Delivery, "drop_off": models.Delivery,
}

// finish orders routes and stops by their numbers, so that sorting the sheet does not change the plan.
func (pr *planReader) finish() []models.Route {
	number := func(r *routeRows) int {
		if n, err := strconv.Atoi(r.label); err == nil && pr.has("route") {
			return n
		}
		return math.MaxInt
	}
	slices.SortStableFunc(pr.routes, func(a, b *routeRows) int { return cmp.Compare(number(a), number(b)) })
	var routes []models.Route
	var rows []*routeRows
	for _, r := range pr.routes {
		if !slices.ContainsFunc(r.rows, func(s stopRow) bool { return isVisit(s.Type) }) {
			continue
		}
		route := models.Route{VehicleType: pr.vehicleOf(r)}
		depot := pr.reloadDepot(route.VehicleType)
		r.sort(depot != "")
		route.Stops, route.Locked = r.stops(depot)
		for i := range route.Stops {
			if s := &route.Stops[i]; s.Type == models.ReloadStop {
				s.Depot = cmp.Or(s.Depot, depot)
			}
		}
		routes, rows = append(routes, route), append(rows, r)
	}
	timeLocked(pr.p, routes, rows)
	return routes
}

// reloadDepot returns where a vehicle reloads if the plan does not say, or "" if it may not.
func (pr *planReader) reloadDepot(vehicle string) string {
	i, known := pr.types.find(vehicle)
	if !known || pr.p.VehicleTypes[i].Reload == nil {
		return ""
	}
	t := &pr.p.VehicleTypes[i]
	return cmp.Or(slices.Concat(t.Reload.Depots, []string{t.Start, pr.p.Depots[0].ID})...)
}

func (pr *planReader) vehicleOf(r *routeRows) string {
	if r.vehicle != "" {
		return r.vehicle
	}
	// A route's number is no vehicle's id, even where the two look alike.
	_, notNumber := strconv.Atoi(r.label)
	if i, known := pr.types.find(r.label); known && notNumber != nil || len(pr.p.VehicleTypes) == 1 {
		return pr.p.VehicleTypes[max(i, 0)].ID
	}
	pr.fail(pr.place(r.firstRow), "route %.40q names no vehicle, and the problem has %d types; give it in a vehicle column",
		r.label, len(pr.p.VehicleTypes))
	return ""
}

// PlanSheet returns the first sheet whose header is a plan's or, without one, a sheet that cannot be read.
func PlanSheet(sheets []sheet.Sheet) (unreadable sheet.Sheet, found bool) {
	for _, s := range sheets[:min(len(sheets), maxPlanSheets)] {
		t := new(reader).openTable(FromSheet(s), planFields, "")
		if t != nil && (&planReader{table: t}).settleColumns() {
			return s, true
		}
		if _, _, err := s.Header(recogniser(planFields)); err != nil && !found {
			unreadable, found = s, true
		}
	}
	return unreadable, found
}
