// Package models holds a routing problem, its plan, and the plain checks on both.
//
// Times are minutes from midnight of the first day. A nil pointer or a zero value
// stands for the default that its field names.
package models

import (
	"cmp"
	"encoding/json"
)

// Tolerance is the amount by which a load, time or distance may pass its limit.
const Tolerance = 1e-6

// Problem is a set of orders to deliver and the fleet that may deliver them.
type Problem struct {
	Name            string
	SplitDeliveries bool
	Depots          []Depot
	VehicleTypes    []VehicleType
	Orders          []Order
	Shipments       []Shipment
	Travel          Travel
	// Rounding applies to each distance computed from coordinates. Empty means RoundNone.
	Rounding Rounding
	// Meta, here and on every part of a problem, is the user's own JSON and is passed through.
	Meta json.RawMessage

	// Roads, by the Profile of a vehicle type, take the place of straight lines. No file format holds them.
	Roads map[string]*Roads
	// Notes are what a source of roads had to say, such as that it moved a stop. Every plan repeats them.
	Notes []string
}

// Visits counts the orders, and each shipment twice. Limits on the number of orders apply to it.
func (p *Problem) Visits() int { return len(p.Orders) + 2*len(p.Shipments) }

// Depot is where routes start and end.
type Depot struct {
	ID string
	Place
	Meta json.RawMessage
}

// VehicleType describes identical vehicles, each of which drives at most one route.
type VehicleType struct {
	ID string
	// Count is the number of vehicles; nil means unlimited.
	Count *int
	// Capacity has one entry per load dimension.
	Capacity  []float64
	FixedCost float64
	// CostPerDistance defaults to 1.
	CostPerDistance *float64
	CostPerHour     float64
	// Start is a depot id and defaults to the first depot. End defaults to Start.
	Start, End string
	// Open ends a route at its last stop.
	Open bool
	// Shift defaults to starting at 0 with no end.
	Shift *Window
	// MaxDuration, in minutes from the real departure, and MaxDistance are unlimited when nil.
	MaxDuration, MaxDistance *float64
	Skills                   []string
	Meta                     json.RawMessage

	// Reload, if set, allows further trips.
	Reload *Reload
	Breaks []Break
	Rest   *Rest
	// MaxStops caps a route's visits, and is unlimited when nil. Reloads and breaks do not count.
	MaxStops *int
	// MaxDriving, in minutes, is unlimited when nil.
	MaxDriving *float64
	Overtime   *Overtime
	// CostPerDrivingHour is paid for driving alone, and CostPerServiceHour for setup and service alone.
	CostPerDrivingHour, CostPerServiceHour float64
	// Class picks a visit's times by class, and defaults to ID.
	Class string
	// Profile names one of Travel.Profiles, or is Car or Lorry. Empty means Travel itself.
	Profile string
	// SpeedFactor divides driving times; 0 means 1.
	SpeedFactor float64
	// OpenStart begins a route at its first stop.
	OpenStart bool
}

// Reload lets a vehicle call at a depot to drop what it collected and load for another trip.
type Reload struct {
	// Depots are ids, and default to the vehicle's start.
	Depots   []string
	Duration float64
	// MaxTrips counts the first trip too; 0 means no cap.
	MaxTrips int
}

// Break is a pause such as lunch. It has no place, and may be taken anywhere but during a visit.
type Break struct {
	ID       string
	Duration float64
	// Windows bound its start. None means any time.
	Windows []Window
	// MaxLoad, if set, is the most that may be on board.
	MaxLoad []float64
	// Always asks for the break even if it could be taken before the departure or after the return.
	Always bool
}

// Rest allows no more than After minutes of driving without a break of at least Duration.
type Rest struct {
	After, Duration float64
}

// Overtime is paid, on top of CostPerHour, for a route's duration beyond After.
type Overtime struct {
	After, CostPerHour float64
}

// Order is a quantity to deliver to one place.
type Order struct {
	ID string
	Place
	// Demand has one entry per load dimension.
	Demand []float64
	// Setup is paid when the previous stop was another place, Service at every visit.
	Setup, Service float64
	// Windows bound the start of a visit, setup included. None means any time.
	Windows []Window
	// Skills must all be among the vehicle's.
	Skills []string
	// MaxVisits caps the visits of a split order; 0 means no cap.
	MaxVisits int
	// SplitUnit is the step in which the first dimension is split; 0 means 1.
	SplitUnit float64
	// SkipCost makes the order optional: it is served whole, or skipped at this cost.
	SkipCost *float64
	Meta     json.RawMessage

	// Pickup is collected at the visit, and carried to the next reload or the route's end.
	// With a Pickup, Demand may be left empty.
	Pickup []float64
	// Release is the earliest time at which the trip that carries the order may leave its depot.
	Release float64
	// ServicePerUnit is the time, on top of Service, for each unit of the first dimension delivered.
	ServicePerUnit float64
	// Priority runs from 0 to 100. The greatest sum of priorities served comes before all else.
	Priority int
	VisitTerms
}

// Shipment is a quantity that one vehicle fetches from one place and brings to another. It is never split.
type Shipment struct {
	// ID is unique among orders and shipments.
	ID               string
	Quantity         []float64
	Pickup, Delivery Visit
	// Skills, SkipCost and Priority are as for an Order.
	Skills   []string
	SkipCost *float64
	Priority int
	Meta     json.RawMessage
}

// Visit is one end of a shipment. Its fields are as for an Order.
type Visit struct {
	Place
	Setup, Service float64
	Windows        []Window
	VisitTerms
}

// VisitTerms are the rules of time that orders and the ends of shipments share.
type VisitTerms struct {
	// LateCostPerHour, if set, lets a visit start after its last window ends, by up to MaxLate if that is set.
	LateCostPerHour, MaxLate *float64
	// SetupByClass and ServiceByClass stand in for Setup and Service, by the vehicle type's Class.
	SetupByClass, ServiceByClass map[string]float64
}

// Window is a closed span of time. End may be +Inf.
type Window struct {
	Start, End float64
}

// Place says where a depot or an order is: by coordinates, by matrix row, or both.
type Place struct {
	Point *Point
	// Location is the row in the travel matrices. When nil, rows run over depots, then orders,
	// then each shipment's pickup and delivery.
	Location *int
}

// Point is a position on a plane or, if Geographic, a longitude (X) and latitude (Y) in degrees.
type Point struct {
	X, Y       float64
	Geographic bool
}

// XY returns a place on a plane.
func XY(x, y float64) Place { return Place{Point: &Point{X: x, Y: y}} }

// LatLon returns a place on the Earth.
func LatLon(lat, lon float64) Place { return Place{Point: &Point{X: lon, Y: lat, Geographic: true}} }

// Travel says how far apart places are. A matrix takes precedence over coordinates.
type Travel struct {
	// Speed is distance per hour: by default 50 between geographic points, else 60.
	Speed float64
	// Detour multiplies computed distances: by default 1.3 between geographic points, else 1.
	Detour float64
	// Metric defaults to GreatCircle between geographic points, else Euclidean.
	Metric Metric
	// With one matrix of the two, the other follows from Speed.
	Distances, Durations *Matrix
	Meta                 json.RawMessage

	// Costs holds money for each leg, such as tolls.
	Costs   *Matrix
	Traffic []Traffic
	// Profiles are other ways to travel, by name.
	Profiles map[string]Profile
	RoadVehicle
}

// Profile is how some vehicle types travel. A zero or nil field takes its value from Travel.
type Profile struct {
	Speed, Detour               float64
	Distances, Durations, Costs *Matrix
	// Traffic that is empty but not nil means that there is none.
	Traffic []Traffic
	Meta    json.RawMessage
	RoadVehicle
}

// Traffic makes driving between two moments take Factor times as long.
type Traffic struct {
	From, To, Factor float64
}

// For returns travel as a profile meets it, with no Profiles. Any other name gives t's own.
func (t Travel) For(profile string) Travel {
	p := t.Profiles[profile]
	t.Speed, t.Detour, t.Profiles = cmp.Or(p.Speed, t.Speed), cmp.Or(p.Detour, t.Detour), nil
	t.Distances, t.Durations, t.Costs = cmp.Or(p.Distances, t.Distances), cmp.Or(p.Durations, t.Durations), cmp.Or(p.Costs, t.Costs)
	t.RoadVehicle = p.within(profile, t.RoadVehicle)
	if p.Traffic != nil {
		t.Traffic = p.Traffic
	}
	return t
}

// Matrix is a square table in row order. A cell of +Inf means that there is no road.
type Matrix struct {
	Size  int
	Cells []float64
}

// At returns the cell for travel from one row to another.
func (m *Matrix) At(from, to int) float64 { return m.Cells[from*m.Size+to] }
