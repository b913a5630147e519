package formats

import (
	"cmp"
	"encoding/json"
	"io"

	"github.com/kervan-vrp/kervan/pkg/models"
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

// lineThrough passes over the points that are nil.
func lineThrough(points []*models.Point) *geometry {
	var line [][2]float64
	for _, p := range points {
		if p != nil {
			line = append(line, [2]float64{p.X, p.Y})
		}
	}
	if len(line) < 2 {
		return nil
	}
	return &geometry{"LineString", line}
}

// writeGeoJSON writes a line for each route, and a point for each depot, stop and unserved order.
func writeGeoJSON(to io.Writer, p *models.Problem, plan *models.Plan) error {
	var features []feature
	add := func(kind string, g *geometry, meta json.RawMessage, properties map[string]any) {
		if properties["kind"] = kind; len(meta) > 0 {
			properties["meta"] = meta
		}
		features = append(features, feature{"Feature", g, properties})
	}
	orders := make(map[string]*models.Point, len(p.Orders))
	for i := range p.Orders {
		orders[p.Orders[i].ID] = p.Orders[i].Point
	}
	for _, d := range p.Depots {
		add("depot", pointAt(d.Point), d.Meta, map[string]any{"depot": d.ID})
	}
	ends := routeEnds(p)
	for i, r := range plan.Routes {
		path := []*models.Point{ends[r.VehicleType][0]}
		for _, s := range r.Stops {
			path = append(path, orders[s.Order])
		}
		add("route", lineThrough(append(path, ends[r.VehicleType][1])), r.Meta, map[string]any{
			"route": i + 1, "vehicle_type": r.VehicleType, "stops": len(r.Stops),
			"distance": tidy(r.Distance), "cost": tidy(r.Cost), "departure": tidy(r.Departure), "return": tidy(r.Return),
		})
		for j, s := range r.Stops {
			add("stop", pointAt(orders[s.Order]), s.Meta, map[string]any{
				"route": i + 1, "vehicle_type": r.VehicleType, "stop": j + 1, "order": s.Order, "quantity": s.Quantity,
				"arrival": tidy(s.Arrival), "start": tidy(s.Start), "departure": tidy(s.Departure),
			})
		}
	}
	for _, u := range plan.Unassigned {
		add("unassigned", pointAt(orders[u.Order]), u.Meta, map[string]any{
			"order": u.Order, "quantity": u.Quantity, "reason": u.Reason, "message": u.Message,
		})
	}
	return writeJSONObject(to, func(w *jsonWriter) {
		w.field("type", "FeatureCollection")
		w.fieldIf(plan.Name != "", "name", plan.Name)
		w.list("features", len(features), func(i int) { w.value(features[i]) })
	})
}

// routeEnds returns where each vehicle type starts and ends. An open route's end is nil.
func routeEnds(p *models.Problem) map[string][2]*models.Point {
	depots := map[string]*models.Point{"": p.Depots[0].Point}
	for _, d := range p.Depots {
		depots[d.ID] = d.Point
	}
	ends := map[string][2]*models.Point{}
	for _, t := range p.VehicleTypes {
		pair := [2]*models.Point{depots[t.Start], depots[cmp.Or(t.End, t.Start)]}
		if t.Open {
			pair[1] = nil
		}
		ends[t.ID] = pair
	}
	return ends
}
