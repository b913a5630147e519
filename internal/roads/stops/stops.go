// Package stops lists the places of a problem that need a road, and names those that lie far from one.
package stops

import (
	"fmt"

	"github.com/kervan-vrp/kervan/pkg/models"
)

// Stop is a depot, an order or one end of a shipment. Its Place is the problem's own.
type Stop struct {
	Kind, ID string
	*models.Place
}

func (s Stop) String() string { return fmt.Sprintf("%s %q", s.Kind, s.ID) }

// IsOffTheGlobe tells that the stop has no latitude and longitude.
func (s Stop) IsOffTheGlobe() bool { return s.Point == nil || !s.Point.Geographic }

// Of returns a problem's stops in the order of a matrix's rows.
func Of(p *models.Problem) []Stop {
	all := make([]Stop, 0, len(p.Depots)+p.Visits())
	for i := range p.Depots {
		all = append(all, Stop{"depot", p.Depots[i].ID, &p.Depots[i].Place})
	}
	for i := range p.Orders {
		all = append(all, Stop{"order", p.Orders[i].ID, &p.Orders[i].Place})
	}
	for i := range p.Shipments {
		s := &p.Shipments[i]
		all = append(all, Stop{"the pickup of shipment", s.ID, &s.Pickup.Place}, Stop{"the delivery of shipment", s.ID, &s.Delivery.Place})
	}
	return all
}

// At returns a stop for each point, named by its longitude and latitude.
func At(points []models.Point) []Stop {
	all := make([]Stop, len(points))
	for i, p := range points {
		all[i] = Stop{"the location", fmt.Sprintf("%.6f,%.6f", p.X, p.Y), &models.Place{Point: &points[i]}}
	}
	return all
}
