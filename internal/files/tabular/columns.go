package tabular

import (
	"slices"

	"github.com/kervan-vrp/kervan/internal/files/sheet"
	"github.com/kervan-vrp/kervan/pkg/models"
)

func (r *problemReader) openTables() {
	for _, key := range tableRoles() {
		if source := r.source(key); source != nil {
			r.trySheet(key, func() { r.openRole(key, source) })
		}
	}
	// With no fleet at all, one of no capacity stands in, so that the orders are read as they will be.
	rows := r.mapping.Vehicles
	if slices.Contains(r.missing, "vehicles") {
		rows = []string{"id=vehicle"}
	}
	if len(rows) > 0 {
		r.tables = append(r.tables, r.suppliedTable("vehicles", "vehicle", rows))
	}
}

func (r *problemReader) openRole(key string, source Source) {
	role := roleOf(key)
	known := recogniser(role.fields)
	recognises := func(c sheet.Cell) bool {
		return known(c) || r.isMappedHeading(c) || len(c.Text) < 40 && (hasWord(c.Text, latitudeWords) || hasWord(c.Text, longitudeWords))
	}
	byLetters := slices.ContainsFunc(r.mapped, func(m *mapped) bool {
		return (m.role == key || m.role == "" && key == "orders") && columnLetters.MatchString(m.heading)
	})
	t := r.newTable(source(recognises), role.fields, key)
	if !t.findHeader(recognises, role.example, byLetters) {
		return
	}
	r.tables = append(r.tables, t)
	r.applyMapping(t)
	r.releaseSetAside(t)
	t.chooseColumns()
	r.requireOwnColumns(t)
}

// requireOwnColumns makes sure that a sheet whose name may be a coincidence has its role's columns.
func (r *problemReader) requireOwnColumns(t *table) {
	switch t.role {
	case "shipments":
		// With one end it is a sheet of shipments that lacks the other, and no sheet of the user's.
		if t.has("pickup_lat") || t.has("pickup_x") {
			r.sheets[t.role] = choice{r.sheets[t.role].index, true}
		}
		r.settleShipments(t)
	case "breaks":
		_ = t.has("start") && t.has("end") || t.require("duration")
	case "profiles":
		_ = t.require("profile") && (slices.ContainsFunc(profileKeys, t.has) || t.require("speed"))
	case "traffic":
		_ = t.require("factor") && (t.has("period") || t.require("from") && t.require("to"))
	}
}

// settleColumns makes sure that the headers hold what a problem needs.
func (r *problemReader) settleColumns() {
	vehicles, orders := r.tableOf("vehicles"), r.tableOf("orders")
	r.settleFleet(vehicles)
	r.guessColumns(vehicles, vehicleGuesses)
	r.settleProfiles(vehicles)
	r.settleClasses(vehicles, models.MaxVehicleTypes)
	if orders != nil {
		r.settlePlace(orders, "")
		r.guessColumns(orders, orderGuesses)
	}
	if shipments := r.tableOf("shipments"); shipments != nil {
		r.guessColumns(shipments, shipmentGuesses)
	}
	r.planar = slices.ContainsFunc(r.tables, func(t *table) bool { return t.role != "depots" && (t.has("x") || t.has("pickup_x")) })
	if depots := r.supplyDepots(); depots != nil {
		r.tables = append(r.tables, depots)
	}
	if depots := r.tableOf("depots"); depots != nil {
		r.settlePlace(depots, "")
		r.planar = r.planar || depots.has("x")
	}
	r.reportUnmapped()
	r.pairLoads(vehicles)
	for _, t := range r.tables {
		if (t.role == "depots" || t.role == "orders" || t.role == "shipments") && r.faultCount == 0 {
			t.guessID()
		}
	}
}
