package web

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"

	"github.com/kervan-vrp/kervan/pkg/models"
)

type placeView struct {
	ID string      `json:"id"`
	At *[2]float64 `json:"at,omitempty"`
	// row is the place's in the travel matrices.
	row int
}

// orderView is an order, or one End of a shipment.
type orderView struct {
	placeView
	End             string      `json:"end,omitempty"`
	Optional        bool        `json:"optional,omitempty"`
	Release         float64     `json:"release,omitempty"`
	LateCostPerHour *float64    `json:"lateCostPerHour,omitempty"`
	Windows         []span      `json:"windows,omitempty"`
	Details         [][2]string `json:"details,omitempty"`
}

type vehicleTypeView struct {
	ID            string      `json:"id"`
	Count         *int        `json:"count"`
	Capacity      []float64   `json:"capacity"`
	FixedCost     float64     `json:"fixedCost"`
	Start         *int        `json:"start"`
	End           *int        `json:"end"`
	Shift         *span       `json:"shift"`
	OvertimeAfter *float64    `json:"overtimeAfter,omitempty"`
	ReloadDepots  []int       `json:"reloadDepots,omitempty"`
	Details       [][2]string `json:"details,omitempty"`
}

// span is a start and an end, which is null when there is none.
type span [2]*float64

func newSpan(w models.Window) span {
	if math.IsInf(w.End, 1) {
		return span{&w.Start, nil}
	}
	return span{&w.Start, &w.End}
}

func (v *view) addProblem(p *models.Problem) {
	v.Surface, v.Depots, v.VehicleTypes = "none", []placeView{}, []vehicleTypeView{}
	v.depots = positions(p.Depots, func(d models.Depot) string { return d.ID })
	v.orders = positions(p.Orders, func(o models.Order) string { return o.ID })
	v.types = positions(p.VehicleTypes, func(t models.VehicleType) string { return t.ID })
	for _, depot := range p.Depots {
		v.Depots = append(v.Depots, v.locate(depot.ID, depot.Place, p.Travel.Metric))
	}
	v.Orders = make([]orderView, 0, len(p.Orders)+2*len(p.Shipments))
	add := func(id string, visit models.Visit, meta json.RawMessage, order orderView) {
		order.placeView, order.Details, order.LateCostPerHour = v.locate(id, visit.Place, p.Travel.Metric), details(meta), visit.LateCostPerHour
		for _, window := range visit.Windows {
			order.Windows = append(order.Windows, newSpan(window))
		}
		v.Orders = append(v.Orders, order)
	}
	for _, o := range p.Orders {
		add(o.ID, models.Visit{Place: o.Place, Windows: o.Windows, VisitTerms: o.VisitTerms}, o.Meta, orderView{Optional: o.SkipCost != nil, Release: o.Release})
	}
	for _, s := range p.Shipments {
		v.orders[s.ID] = len(v.Orders)
		add(s.ID, s.Pickup, s.Meta, orderView{End: models.PickupStop, Optional: s.SkipCost != nil})
		add(s.ID, s.Delivery, s.Meta, orderView{End: models.Delivery, Optional: s.SkipCost != nil})
	}
	for _, t := range p.VehicleTypes {
		travel := p.Travel.For(t.Profile)
		v.Matrix = v.Matrix || travel.Distances != nil || travel.Durations != nil
		v.OnMap = v.OnMap || p.RoadsOf(t.Profile) != nil
		v.VehicleTypes = append(v.VehicleTypes, newVehicleTypeView(t, v.depots))
	}
}

// locate returns the next place's position, east then north, and records the surface that it lies on.
func (v *view) locate(id string, place models.Place, metric models.Metric) placeView {
	located, point := placeView{ID: id, row: len(v.Depots) + len(v.Orders)}, place.Point
	if place.Location != nil {
		located.row = *place.Location
	}
	if point == nil {
		return located
	}
	v.Surface = "plane"
	if point.Geographic {
		v.Surface = "earth"
	}
	located.At = &[2]float64{point.X, point.Y}
	if metric == models.TSPLIBGeo { // TSPLIB puts the latitude first.
		located.At = &[2]float64{point.Y, point.X}
	}
	return located
}

func newVehicleTypeView(t models.VehicleType, depots map[string]int) vehicleTypeView {
	v := vehicleTypeView{ID: t.ID, Count: t.Count, Capacity: t.Capacity, FixedCost: t.FixedCost, Details: details(t.Meta)}
	// An empty start is in no map, and so gives the first depot.
	if !t.OpenStart {
		v.Start = new(depots[t.Start])
	}
	if !t.Open {
		v.End = new(depots[cmp.Or(t.End, t.Start)])
	}
	if t.Shift != nil {
		v.Shift = new(newSpan(*t.Shift))
	}
	if t.Overtime != nil {
		v.OvertimeAfter = &t.Overtime.After
	}
	if t.Reload != nil {
		for _, id := range t.Reload.Depots {
			v.ReloadDepots = append(v.ReloadDepots, depots[id])
		}
		if v.ReloadDepots == nil {
			v.ReloadDepots = []int{depots[t.Start]}
		}
	}
	return v
}

// details lists the user's own fields as names and texts, in the user's order. They become
// text here because JavaScript would round a long number, such as a barcode.
func details(meta json.RawMessage) [][2]string {
	decoder := json.NewDecoder(bytes.NewReader(meta))
	if opening, _ := decoder.Token(); opening != json.Delim('{') {
		return appendDetail(nil, "meta", meta)
	}
	var fields [][2]string
	for decoder.More() {
		var value json.RawMessage
		key, err := decoder.Token()
		if err != nil || decoder.Decode(&value) != nil {
			break
		}
		name, _ := key.(string)
		fields = appendDetail(fields, name, value)
	}
	return fields
}

func appendDetail(fields [][2]string, name string, value json.RawMessage) [][2]string {
	var text string
	if json.Unmarshal(value, &text) != nil {
		text = string(value)
	}
	if text == "" {
		return fields
	}
	return append(fields, [2]string{name, text})
}
