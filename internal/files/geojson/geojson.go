// Package geojson writes a plan as features on a map.
package geojson

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"io"

	"github.com/kervan-vrp/kervan/internal/files/words"
	"github.com/kervan-vrp/kervan/internal/roads/shape"
	"github.com/kervan-vrp/kervan/pkg/models"
)

const (
	// mostPoints is about how many the routes' lines may have between them, which take some 20 MB.
	mostPoints = 1_000_000
	// coarsest, in metres, ends the search for a detail that fits, since the stops' own points always stay.
	coarsest = 1000
	// sampledRoutes are enough to tell how many points all the routes have.
	sampledRoutes = 50
)

type feature struct {
	Type string `json:"type"`
	// Geometry is null for a place that has no coordinates.
	Geometry   *geometry      `json:"geometry"`
	Properties map[string]any `json:"properties"`
}

type geometry struct {
	Type        string `json:"type"`
	Coordinates any    `json:"coordinates"`
}

func pointAt(p *models.Point) *geometry {
	if p == nil {
		return nil
	}
	return &geometry{"Point", [2]float64{p.X, p.Y}}
}

// featureList gathers a plan's features.
type featureList struct {
	features []feature
	places   *shape.Places
	lines    *shape.Lines
}

// detail returns how many metres the lines may stray from the roads, so as to have at most about so many points.
func (l *featureList) detail(routes []models.Route, most int) float64 {
	stride := 1 + len(routes)/sampledRoutes
	for metres := shape.Detail; ; metres *= 2 {
		points := 0
		for i := 0; i < len(routes); i += stride {
			points += stride * len(l.lines.Through(i, l.places.Path(&routes[i]), metres))
		}
		if points <= most || metres >= coarsest {
			return metres
		}
	}
}

func (l *featureList) add(kind string, g *geometry, meta json.RawMessage, properties map[string]any) {
	properties["kind"] = kind
	if len(meta) > 0 {
		properties["meta"] = meta
	}
	l.features = append(l.features, feature{"Feature", g, properties})
}

func (l *featureList) addRoute(number int, r *models.Route, detail float64) {
	var line *geometry
	if points := l.lines.Through(number-1, l.places.Path(r), detail); points != nil {
		line = &geometry{"LineString", points}
	}
	l.add("route", line, r.Meta, map[string]any{
		"route": number, "vehicle_type": r.VehicleType, "stops": len(r.Stops),
		"distance": words.Tidy(r.Distance), "cost": words.Tidy(r.Cost), "departure": words.Tidy(r.Departure), "return": words.Tidy(r.Return),
	})
	for i := range r.Stops {
		kind, properties := describeStop(&r.Stops[i])
		properties["route"], properties["vehicle_type"], properties["stop"] = number, r.VehicleType, i+1
		l.add(kind, pointAt(l.places.Of(&r.Stops[i])), r.Stops[i].Meta, properties)
	}
}

// describeStop gives reloads and breaks kinds of their own, so that every "stop" still has an order.
func describeStop(s *models.Stop) (kind string, properties map[string]any) {
	properties = map[string]any{"arrival": words.Tidy(s.Arrival), "start": words.Tidy(s.Start), "departure": words.Tidy(s.Departure)}
	if len(s.Load) > 0 {
		properties["load"] = words.TidyAll(s.Load)
	}
	switch s.Type {
	case models.ReloadStop:
		properties["depot"] = s.Depot
		return s.Type, properties
	case models.BreakStop:
		properties["break"] = s.ID
		return s.Type, properties
	}
	properties["type"], properties["order"], properties["quantity"] = cmp.Or(s.Type, models.Delivery), s.Order, s.Quantity
	if len(s.Pickup) > 0 {
		properties["pickup"] = words.TidyAll(s.Pickup)
	}
	if s.Late > 0 {
		properties["late"] = words.Tidy(s.Late)
	}
	return "stop", properties
}

// addUnassigned gives a shipment a point at each end.
func (l *featureList) addUnassigned(u *models.Unassigned) {
	add := func(end string) {
		l.add("unassigned", pointAt(l.places.Of(&models.Stop{Type: end, Order: u.Order})), u.Meta, map[string]any{
			"type": end, "order": u.Order, "quantity": u.Quantity, "reason": u.Reason, "message": u.Message,
		})
	}
	if l.places.IsShipment(u.Order) {
		add(models.PickupStop)
	}
	add(models.Delivery)
}

// Write writes a line for each route, and a point for each depot, stop and unserved order. With no drawing, the lines are straight.
func Write(to io.Writer, p *models.Problem, plan *models.Plan, drawing *shape.Drawing) error {
	lines, err := drawing.Lines()
	if err != nil {
		return err
	}
	l := &featureList{places: shape.PlacesOf(p), lines: lines}
	for _, d := range p.Depots {
		l.add("depot", pointAt(d.Point), d.Meta, map[string]any{"depot": d.ID})
	}
	detail := l.detail(plan.Routes, mostPoints)
	for i := range plan.Routes {
		l.addRoute(i+1, &plan.Routes[i], detail)
	}
	for i := range plan.Unassigned {
		l.addUnassigned(&plan.Unassigned[i])
	}
	heading := [][2]string{{"type", "FeatureCollection"}, {"name", plan.Name}}
	if drawing.HasRoads() {
		heading = append(heading, [2]string{"attribution", shape.Credit})
	}
	if drawing != nil {
		heading = append(heading, [2]string{"note", drawing.Note})
	}
	return write(to, heading, l.features)
}

// write gives each feature a line, for reading and for diffs. It leaves out a heading that is empty.
func write(to io.Writer, heading [][2]string, features []feature) (err error) {
	out, encoded := bufio.NewWriterSize(to, 64<<10), &bytes.Buffer{}
	encoder := json.NewEncoder(encoded)
	encoder.SetEscapeHTML(false)
	// A failure to write is left to Flush, which reports it.
	put := func(before string, value any) {
		encoded.Reset()
		encoded.WriteString(before)
		err = cmp.Or(err, encoder.Encode(value))
		_, _ = out.Write(bytes.TrimSuffix(encoded.Bytes(), []byte("\n")))
	}
	before := "{"
	for _, field := range heading {
		if field[1] != "" {
			put(before+"\n  \""+field[0]+"\": ", field[1])
			before = ","
		}
	}
	before = ",\n  \"features\": [\n    "
	for _, f := range features {
		put(before, f)
		before = ",\n    "
	}
	_, _ = out.WriteString("\n  ]\n}\n")
	return cmp.Or(err, out.Flush())
}
