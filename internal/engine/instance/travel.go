package instance

import (
	"github.com/kervan-vrp/kervan/internal/roads/geo"
	"github.com/kervan-vrp/kervan/internal/roads/legs"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// Travel gives one profile's legs between nodes: from matrices if there are any, else from roads, else from coordinates.
type Travel struct {
	Ruler geo.Ruler
	// Points holds each node as embedded by Ruler. It is nil if any node has no coordinates.
	Points [][3]float64
	// Rows holds each node's row in the matrices, which is also its site on Roads. It is nil without either.
	Rows                        []int32
	Distances, Durations, Tolls *models.Matrix
	// Roads is set on a map. Any matrices are then only a table of its legs.
	Roads *legs.Network
}

// TravelOf returns the legs as a vehicle type meets them, before its Pace.
func (in *Instance) TravelOf(vehicleType int) *Travel {
	if profile := in.Types[vehicleType].Profile; profile > 0 {
		return &in.Profiles[profile-1]
	}
	return &in.Travel
}

// Distance is that of the first profile.
func (in *Instance) Distance(from, to int) float64 { return in.Travel.Distance(from, to) }

// Leg is that of the first profile.
func (in *Instance) Leg(from, to int) (distance, minutes float64) { return in.Travel.Leg(from, to) }

// SamePlace is that of the first profile.
func (in *Instance) SamePlace(a, b int) bool { return in.Travel.SamePlace(a, b) }

// Distance returns the length of a leg, or +Inf if there is no road. Either end may be Nowhere.
func (t *Travel) Distance(from, to int) float64 {
	switch {
	case from == Nowhere || to == Nowhere:
		return 0
	case t.Rows == nil:
		return t.Ruler.Distance(t.Points[from], t.Points[to])
	}
	distance, _ := t.lookUp(from, to)
	return distance
}

// Leg returns the length and the minutes of a leg, both +Inf if there is no road.
func (t *Travel) Leg(from, to int) (distance, minutes float64) {
	if t.Rows != nil && from != Nowhere && to != Nowhere {
		return t.lookUp(from, to)
	}
	distance = t.Distance(from, to)
	return distance, t.Ruler.Minutes(distance)
}

// Toll returns the money that a leg costs beside its distance and time.
func (t *Travel) Toll(from, to int) float64 {
	if t.Tolls == nil || t.Rows == nil || from == Nowhere || to == Nowhere || t.Rows[from] == t.Rows[to] {
		return 0
	}
	return t.Tolls.At(int(t.Rows[from]), int(t.Rows[to]))
}

func (t *Travel) lookUp(from, to int) (distance, minutes float64) {
	a, b := int(t.Rows[from]), int(t.Rows[to])
	switch {
	case a == b:
		return 0, 0
	case t.Tolls != nil && t.Tolls.At(a, b) == inf:
		return inf, inf
	case t.OnDemand():
		return t.Roads.Leg(a, b)
	case t.Durations == nil:
		distance = t.Distances.At(a, b)
		return distance, t.Ruler.Minutes(distance)
	case t.Distances == nil:
		minutes = t.Durations.At(a, b)
		return minutes * (t.Ruler.Speed / 60), minutes
	}
	distance, minutes = t.Distances.At(a, b), t.Durations.At(a, b)
	if distance == inf || minutes == inf {
		return inf, inf
	}
	return distance, minutes
}

// SamePlace tells whether two nodes share a matrix row or, without matrices, their coordinates.
func (t *Travel) SamePlace(a, b int) bool {
	switch {
	case a == Nowhere || b == Nowhere:
		return false
	case t.Rows != nil:
		return t.Rows[a] == t.Rows[b]
	}
	return t.Points[a] == t.Points[b]
}
