package formats

import (
	"encoding/json"
	"io"
	"math"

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

type vehicleJSON struct {
	ID              string          `json:"id"`
	Count           *int            `json:"count,omitempty"`
	Capacity        []float64       `json:"capacity"`
	FixedCost       float64         `json:"fixed_cost,omitempty"`
	CostPerDistance *float64        `json:"cost_per_distance,omitempty"`
	CostPerHour     float64         `json:"cost_per_hour,omitempty"`
	Start           string          `json:"start,omitempty"`
	End             string          `json:"end,omitempty"`
	Open            bool            `json:"open,omitempty"`
	Shift           *windowJSON     `json:"shift,omitempty"`
	MaxDuration     *float64        `json:"max_duration,omitempty"`
	MaxDistance     *float64        `json:"max_distance,omitempty"`
	Skills          []string        `json:"skills,omitempty"`
	Meta            json.RawMessage `json:"meta,omitempty"`
}

type orderJSON struct {
	ID string `json:"id"`
	placeJSON
	Demand    []float64       `json:"demand"`
	Setup     float64         `json:"setup,omitempty"`
	Service   float64         `json:"service,omitempty"`
	Windows   []windowJSON    `json:"windows,omitempty"`
	Skills    []string        `json:"skills,omitempty"`
	MaxVisits int             `json:"max_visits,omitempty"`
	SplitUnit float64         `json:"split_unit,omitempty"`
	SkipCost  *float64        `json:"skip_cost,omitempty"`
	Meta      json.RawMessage `json:"meta,omitempty"`
}

// windowJSON has a null end for a window with none.
type windowJSON [2]*float64

func toWindowJSON(w *models.Window) windowJSON {
	if math.IsInf(w.End, 1) {
		return windowJSON{&w.Start}
	}
	return windowJSON{&w.Start, &w.End}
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

func toVehicleJSON(t *models.VehicleType) *vehicleJSON {
	v := &vehicleJSON{
		ID: t.ID, Count: t.Count, Capacity: t.Capacity, FixedCost: t.FixedCost, CostPerDistance: t.CostPerDistance,
		CostPerHour: t.CostPerHour, Start: t.Start, End: t.End, Open: t.Open,
		MaxDuration: t.MaxDuration, MaxDistance: t.MaxDistance, Skills: t.Skills, Meta: t.Meta,
	}
	if t.Shift != nil {
		v.Shift = new(toWindowJSON(t.Shift))
	}
	return v
}

func toOrderJSON(o *models.Order) *orderJSON {
	order := &orderJSON{
		ID: o.ID, placeJSON: toPlaceJSON(o.Place), Demand: o.Demand, Setup: o.Setup, Service: o.Service,
		Skills: o.Skills, MaxVisits: o.MaxVisits, SplitUnit: o.SplitUnit, SkipCost: o.SkipCost, Meta: o.Meta,
	}
	for i := range o.Windows {
		order.Windows = append(order.Windows, toWindowJSON(&o.Windows[i]))
	}
	return order
}

func (w *jsonWriter) travel(t *models.Travel) {
	if t.Speed == 0 && t.Detour == 0 && t.Metric == "" && t.Distances == nil && t.Durations == nil && len(t.Meta) == 0 {
		return
	}
	w.key("travel")
	w.nest("{", "}", func() {
		w.fieldIf(t.Speed != 0, "speed", t.Speed)
		w.fieldIf(t.Detour != 0, "detour", t.Detour)
		w.fieldIf(t.Metric != "", "metric", t.Metric)
		w.matrix("distances", t.Distances)
		w.matrix("durations", t.Durations)
		w.fieldIf(len(t.Meta) > 0, "meta", t.Meta)
	})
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
