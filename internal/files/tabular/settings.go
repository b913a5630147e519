package tabular

import (
	"strings"

	"github.com/kervan-vrp/kervan/pkg/models"
)

// maxSettings is far above the number that exist.
const maxSettings = 100

// readSettings reads the keys of a problem that belong to no depot, vehicle or order.
func (r *problemReader) readSettings() {
	t := r.tableOf("settings")
	if t == nil || !t.require("setting") || !t.require("value") {
		return
	}
	for row := range t.records(maxSettings) {
		key := normalise(row.text("setting"))
		if _, repeated := r.travelPlaces[key]; repeated {
			row.fail(t.column("setting"), "%s is set twice", key)
		}
		r.travelPlaces[key] = t.columnPlace(row.Number, t.column("value"))
		if row.fitsHeader() {
			r.readSetting(row, key)
		}
	}
}

func (r *problemReader) readSetting(row *record, key string) {
	switch key {
	case "name":
		r.p.Name = row.text("value")
	case "split_deliveries":
		r.p.SplitDeliveries = row.boolean("value")
	case "rounding":
		r.p.Rounding = models.Rounding(strings.ToLower(row.text("value")))
	case "speed", "detour", "drives_as", "height", "width", "weight":
		t := &r.p.Travel
		own := models.Profile{Speed: t.Speed, Detour: t.Detour, RoadVehicle: t.RoadVehicle}
		row.readProfileKey(&own, key, "value")
		t.Speed, t.Detour, t.RoadVehicle = own.Speed, own.Detour, own.RoadVehicle
	default:
		row.fail(row.column("setting"), "%.40q is not a setting; they are name, split_deliveries, %s and rounding",
			row.text("setting"), strings.Join(profileKeys, ", "))
	}
}
