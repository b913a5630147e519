package formats

import (
	"encoding/json"
	"io"
	"maps"
	"math"
	"reflect"
	"slices"

	"github.com/kervan-vrp/kervan/pkg/models"
)

// WriteProblem writes a valid problem as JSON that reads back equal. Times are written as minutes,
// so that no window is moved to the next day a second time.
func WriteProblem(to io.Writer, p *models.Problem) error {
	return writeJSONObject(to, func(w *jsonWriter) {
		w.field("format_version", models.FormatVersion)
		w.fieldIf(p.Name != "", "name", p.Name)
		w.fieldIf(p.SplitDeliveries, "split_deliveries", true)
		w.fieldIf(p.Rounding != "", "rounding", p.Rounding)
		w.list("depots", len(p.Depots), func(i int) {
			d := &p.Depots[i]
			w.value(depotJSON{d.ID, toPlaceJSON(d.Place), d.Meta})
		})
		w.list("vehicle_types", len(p.VehicleTypes), func(i int) { w.value(toVehicleJSON(&p.VehicleTypes[i])) })
		w.list("orders", len(p.Orders), func(i int) { w.value(toOrderJSON(&p.Orders[i])) })
		if len(p.Shipments) > 0 {
			w.list("shipments", len(p.Shipments), func(i int) { w.value(toShipmentJSON(&p.Shipments[i])) })
		}
		w.travel(&p.Travel)
		w.fieldIf(len(p.Meta) > 0, "meta", p.Meta)
	})
}

type placeJSON struct {
	Lat      *float64 `json:"lat,omitempty"`
	Lon      *float64 `json:"lon,omitempty"`
	X        *float64 `json:"x,omitempty"`
	Y        *float64 `json:"y,omitempty"`
	Location *int     `json:"location,omitempty"`
}

type depotJSON struct {
	ID string `json:"id"`
	placeJSON
	Meta json.RawMessage `json:"meta,omitempty"`
}

// windowJSON has a null end for a window with none.
type windowJSON [2]*float64

func toWindowJSON(w *models.Window) windowJSON {
	if math.IsInf(w.End, 1) {
		return windowJSON{&w.Start}
	}
	return windowJSON{&w.Start, &w.End}
}

func toWindowsJSON(windows []models.Window) (list []windowJSON) {
	for i := range windows {
		list = append(list, toWindowJSON(&windows[i]))
	}
	return list
}

func toPlaceJSON(place models.Place) placeJSON {
	switch point := place.Point; {
	case point == nil:
		return placeJSON{Location: place.Location}
	case point.Geographic:
		return placeJSON{Lat: &point.Y, Lon: &point.X, Location: place.Location}
	default:
		return placeJSON{X: &point.X, Y: &point.Y, Location: place.Location}
	}
}

func (w *jsonWriter) travel(t *models.Travel) {
	if reflect.ValueOf(*t).IsZero() {
		return
	}
	w.key("travel")
	w.nest("{", "}", func() {
		w.fieldIf(t.Metric != "", "metric", t.Metric)
		w.profile(models.Profile{
			Speed: t.Speed, Detour: t.Detour, Distances: t.Distances, Durations: t.Durations, Costs: t.Costs, Traffic: t.Traffic, Meta: t.Meta,
			RoadVehicle: t.RoadVehicle,
		})
		if len(t.Profiles) == 0 {
			return
		}
		w.key("profiles")
		w.nest("{", "}", func() {
			for _, name := range slices.Sorted(maps.Keys(t.Profiles)) {
				w.key(name)
				w.nest("{", "}", func() { w.profile(t.Profiles[name]) })
			}
		})
	})
}

type trafficJSON struct {
	From   float64 `json:"from"`
	To     float64 `json:"to"`
	Factor float64 `json:"factor"`
}

func (w *jsonWriter) profile(p models.Profile) {
	w.fieldIf(p.Speed != 0, "speed", p.Speed)
	w.fieldIf(p.Detour != 0, "detour", p.Detour)
	w.fieldIf(p.DrivesAs != "", "drives_as", p.DrivesAs)
	w.fieldIf(p.Height != 0, "height", p.Height)
	w.fieldIf(p.Width != 0, "width", p.Width)
	w.fieldIf(p.Weight != 0, "weight", p.Weight)
	w.matrix("distances", p.Distances)
	w.matrix("durations", p.Durations)
	w.matrix("costs", p.Costs)
	if p.Traffic != nil {
		w.list("traffic", len(p.Traffic), func(i int) { w.value(trafficJSON(p.Traffic[i])) })
	}
	w.fieldIf(len(p.Meta) > 0, "meta", p.Meta)
}

func (w *jsonWriter) matrix(key string, m *models.Matrix) {
	if m == nil {
		return
	}
	var line []byte
	w.list(key, m.Size, func(row int) {
		line = append(line[:0], '[')
		for _, cell := range m.Cells[row*m.Size:][:m.Size] {
			if math.IsInf(cell, 1) {
				line = append(line, "null,"...)
			} else {
				line = append(appendDecimal(line, cell), ',')
			}
		}
		line[len(line)-1] = ']'
		w.bytes(line)
	})
}
