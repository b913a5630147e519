package tabular

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/kervan-vrp/kervan/internal/clock"
	"github.com/kervan-vrp/kervan/internal/words"
	"github.com/kervan-vrp/kervan/pkg/models"
)

type problemReader struct {
	reader
	p    models.Problem
	days clock.Calendar

	depots, orders, vehicles *table
	// rows holds the row of each item, by the name of its list in a models.Fault.
	rows map[string][]int
	// settings holds the place of each setting and matrix that was given.
	settings map[string]place
	// stops lists the depots and then the orders, for the matrices.
	stops []stop
}

// ReadProblem returns a valid problem and its warnings, or a *models.InputError with every fault.
func ReadProblem(b Book) (*models.Problem, []string, error) {
	r := &problemReader{rows: map[string][]int{}, settings: map[string]place{}}
	sources, err := r.sources(b)
	if err != nil {
		return nil, nil, err
	}
	r.depots = r.openTable(sources["depots"], depotFields, "id, lat and lon")
	r.orders = r.openTable(sources["orders"], orderFields, "id, lat, lon and demand")
	r.vehicles = r.openTable(sources["vehicles"], vehicleFields, "id, count and capacity")
	hasMatrix := sources["distances"] != nil || sources["durations"] != nil
	if r.faultCount > 0 || !r.settleColumns(hasMatrix) {
		return nil, nil, r.err()
	}

	r.readList("depots", r.depots, models.MaxDepots, r.readDepot)
	r.readList("orders", r.orders, models.MaxOrders, r.readOrder)
	depots := newIDIndex(idsOf(r.p.Depots, func(d *models.Depot) string { return d.ID }))
	r.readList("vehicle_types", r.vehicles, models.MaxVehicleTypes, func(row *record) { r.readVehicle(row, depots) })
	if !r.vehicles.has("count") {
		r.warn(r.vehicles.place(0), "there is no count column, so each row stands for any number of such vehicles")
	}
	r.readSettings(sources["settings"])
	travelIsKnown := !hasMatrix || r.readMatrices(sources["distances"], sources["durations"])
	r.warnings = append(r.warnings, r.days.Settle(&r.p)...)
	r.validate(travelIsKnown)
	if err := r.err(); err != nil {
		return nil, nil, err
	}
	return new(r.p), r.warnings, nil
}

// settleColumns makes sure that the headers hold what a problem needs.
func (r *problemReader) settleColumns(hasMatrix bool) bool {
	for _, t := range []*table{r.depots, r.orders} {
		t.require("id")
		if !hasMatrix {
			t.release("location")
		}
		switch {
		case t.has("lat") || t.has("lon"):
			t.release("x", "y")
			_ = t.require("lat") && t.require("lon")
		case t.has("x") || t.has("y"):
			_ = t.require("x") && t.require("y")
		case !hasMatrix:
			r.fail(t.place(t.header.Number), "there are no lat and lon, or x and y, among %s, and there is no distances table", listHeadings(t.columns))
		}
	}
	r.vehicles.require("id")
	return pairLoads(r.orders, r.vehicles) && r.faultCount == 0
}

func (r *problemReader) readList(list string, t *table, limit int, read func(*record)) {
	before := r.faultCount
	for row := range t.records(limit) {
		if row.fitsHeader() {
			r.rows[list] = append(r.rows[list], row.Number)
			read(row)
		}
	}
	if len(r.rows[list]) == 0 && r.faultCount == before {
		r.fail(t.place(0), "there are no rows below the header")
	}
	t.warnOfOwnColumns()
}

func (t *table) warnOfOwnColumns() {
	var known, own []string
	for _, f := range t.fields {
		if !t.has(f.key) && len(f.key) > len("lat") && f.key != "location" {
			known = append(known, f.key)
		}
	}
	columns := t.byKey[""]
	for _, index := range slices.Sorted(maps.Keys(t.unheaded)) {
		columns = append(columns, column{index: index})
	}
	for _, c := range columns {
		name := fmt.Sprintf("%.60q", c.metaKey())
		if near := words.Nearest(normalise(c.heading), known); near != "" {
			name += " (is it " + near + "?)"
		}
		own = append(own, name)
	}
	if len(own) > 0 {
		t.warn(t.place(0), "these columns are not used for planning, and are passed through: %s", strings.Join(own, ", "))
	}
}

func (r *problemReader) readDepot(row *record) {
	d := models.Depot{ID: row.ownID(), Place: models.Place{Point: row.point()}, Meta: row.meta()}
	r.p.Depots, r.stops = append(r.p.Depots, d), append(r.stops, newStop(row, d.ID))
}

func (r *problemReader) readOrder(row *record) {
	o := models.Order{
		ID:        row.ownID(),
		Place:     models.Place{Point: row.point()},
		Demand:    row.load(row.byKey["demand"], true),
		Setup:     orZero(row.duration("setup")),
		Service:   orZero(row.duration("service")),
		Skills:    row.list(row.column("skills")),
		MaxVisits: orZero(row.integer("max_visits")),
		SplitUnit: orZero(row.optional("split_unit")),
		SkipCost:  row.optional("skip_cost"),
		Meta:      row.meta(),
	}
	row.refuseZero("max_visits")
	row.refuseZero("split_unit")
	for _, w := range row.windows() {
		r.days.AddWindow(&o, len(r.p.Orders), w.start, w.end)
	}
	r.p.Orders, r.stops = append(r.p.Orders, o), append(r.stops, newStop(row, o.ID))
}

// windows reads each pair of window columns, and then any column that lists windows.
func (r *record) windows() (list []interval) {
	partner := func(key string, c column) column {
		if i := slices.IndexFunc(r.byKey[key], hasSuffix(c.suffix)); i >= 0 {
			return r.byKey[key][i]
		}
		return column{index: -1}
	}
	add := func(start, end column) {
		if w, given := r.between(start, end); given {
			list = append(list, w)
		}
	}
	for _, end := range r.byKey["window_end"] {
		add(partner("window_start", end), end)
	}
	for _, start := range r.byKey["window_start"] {
		if end := partner("window_end", start); end.index < 0 {
			add(start, end)
		}
	}
	for _, c := range r.byKey["windows"] {
		list = append(list, r.ranges(c)...)
	}
	return list
}

func (r *problemReader) readVehicle(row *record, depots idIndex) {
	depot := func(key string) string {
		id := row.text(key)
		if i, known := depots.find(id); known && id != "" {
			return r.p.Depots[i].ID
		}
		return id
	}
	r.p.VehicleTypes = append(r.p.VehicleTypes, models.VehicleType{
		ID:              row.ownID(),
		Count:           row.integer("count"),
		Capacity:        row.load(row.byKey["capacity"], false),
		FixedCost:       orZero(row.optional("fixed_cost")),
		CostPerDistance: row.optional("cost_per_distance"),
		CostPerHour:     orZero(row.optional("cost_per_hour")),
		Start:           depot("start"),
		End:             depot("end"),
		Open:            row.boolean("open"),
		Shift:           row.shift(),
		MaxDuration:     row.duration("max_duration"),
		MaxDistance:     row.optional("max_distance"),
		Skills:          row.list(row.column("skills")),
		Meta:            row.meta(),
	})
}

func (r *record) shift() *models.Window {
	shifts := r.ranges(r.column("shift"))
	if shift, given := r.between(r.column("shift_start"), r.column("shift_end")); given {
		shifts = append(shifts, shift)
	}
	if len(shifts) == 0 {
		return nil
	}
	if len(shifts) > 1 {
		r.fail(r.column("shift"), "a vehicle has one shift; give each its own row")
	}
	return new(clock.Span(shifts[0].start, shifts[0].end))
}

// validate adds what models.Problem.Validate finds, each at its cell.
func (r *problemReader) validate(travelIsKnown bool) {
	bad, ok := errors.AsType[*models.InputError](r.p.Validate())
	if !ok {
		return
	}
	tables := map[string]*table{"depots": r.depots, "orders": r.orders, "vehicle_types": r.vehicles}
	for _, f := range bad.Faults {
		t := tables[f.List]
		switch {
		case !travelIsKnown && (f.Key == "" || f.Key == "location"):
		case t != nil:
			r.fail(t.columnPlace(r.rows[f.List][f.Index], t.columnFor(f.Key)), "%s", f.Message)
		case tables[f.Key] == nil:
			r.fail(r.settings[strings.TrimPrefix(f.Key, "travel.")], "%s", f.Message)
		case len(r.rows[f.Key]) > 0:
			r.fail(tables[f.Key].place(0), "%s", f.Message)
		}
	}
	r.faultCount += bad.Omitted
}

// columnFor returns the column behind a key of the JSON problem, or none if several share it.
func (t *table) columnFor(key string) column {
	columns := t.byKey[key]
	if key == "windows" || key == "shift" {
		columns = slices.Concat(columns, t.byKey[strings.TrimSuffix(key, "s")+"_end"])
	}
	if key == "" || len(columns) != 1 {
		return column{index: -1}
	}
	return columns[0]
}
