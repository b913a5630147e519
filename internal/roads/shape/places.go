package shape

import (
	"cmp"

	"github.com/kervan-vrp/kervan/pkg/models"
)

// Places says where the stops of a problem's plans are.
type Places struct {
	// depots also has the first depot under "". pickups are shipments', and deliveries theirs and orders'.
	depots, pickups, deliveries map[string]*models.Point
	types                       map[string]*models.VehicleType
}

// PlacesOf indexes a problem's places.
func PlacesOf(p *models.Problem) *Places {
	l := &Places{
		depots: map[string]*models.Point{"": p.Depots[0].Point}, types: map[string]*models.VehicleType{},
		pickups: map[string]*models.Point{}, deliveries: make(map[string]*models.Point, len(p.Orders)),
	}
	for _, d := range p.Depots {
		l.depots[d.ID] = d.Point
	}
	for i := range p.VehicleTypes {
		l.types[p.VehicleTypes[i].ID] = &p.VehicleTypes[i]
	}
	for i := range p.Orders {
		l.deliveries[p.Orders[i].ID] = p.Orders[i].Point
	}
	for i := range p.Shipments {
		s := &p.Shipments[i]
		l.pickups[s.ID], l.deliveries[s.ID] = s.Pickup.Point, s.Delivery.Point
	}
	return l
}

// IsShipment tells whether an id is a shipment's.
func (l *Places) IsShipment(id string) bool {
	_, found := l.pickups[id]
	return found
}

// Type returns a route's vehicle type, or nil if the problem has none of that name.
func (l *Places) Type(r *models.Route) *models.VehicleType { return l.types[r.VehicleType] }

// Of returns where a stop is, or nil for a break or a place with no coordinates.
func (l *Places) Of(s *models.Stop) *models.Point {
	switch s.Type {
	case models.BreakStop:
		return nil
	case models.ReloadStop:
		return l.depots[s.Depot]
	case models.PickupStop:
		return l.pickups[s.Order]
	}
	return l.deliveries[s.Order]
}

// Path returns the points that a route passes, with its depots.
func (l *Places) Path(r *models.Route) (path []Point) {
	add := func(p *models.Point) {
		if p != nil {
			path = append(path, Point{p.X, p.Y})
		}
	}
	t := l.Type(r)
	if t != nil && !t.OpenStart {
		add(l.depots[t.Start])
	}
	for i := range r.Stops {
		add(l.Of(&r.Stops[i]))
	}
	if t != nil && !t.Open {
		add(l.depots[cmp.Or(t.End, t.Start)])
	}
	return path
}
