// Package models holds a routing problem, its plan, and the plain checks on both.
//
// Times are minutes from midnight of the first day. A nil pointer or a zero value
// stands for the default that its field names.
package models

import "encoding/json"

// Tolerance is the amount by which a load, time or distance may pass its limit.
const Tolerance = 1e-6

// Problem is a set of orders to deliver and the fleet that may deliver them.
type Problem struct {
	Name            string
	SplitDeliveries bool
	Depots          []Depot
	VehicleTypes    []VehicleType
	Orders          []Order
	Travel          Travel
	// Rounding applies to each distance computed from coordinates. Empty means RoundNone.
	Rounding Rounding
	// Meta, here and on every part of a problem, is the user's own JSON and is passed through.
	Meta json.RawMessage
}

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
}

// Window is a closed span of time. End may be +Inf.
type Window struct {
	Start, End float64
}

// Place says where a depot or an order is: by coordinates, by matrix row, or both.
type Place struct {
	Point *Point
	// Location is the row in the travel matrices. When nil, rows run over depots, then orders.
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
}

// Matrix is a square table in row order. A cell of +Inf means that there is no road.
type Matrix struct {
	Size  int
	Cells []float64
}

// At returns the cell for travel from one row to another.
func (m *Matrix) At(from, to int) float64 { return m.Cells[from*m.Size+to] }
