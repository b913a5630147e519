package models

import "encoding/json"

// FormatVersion is the version of the JSON problem and plan that this release writes.
const FormatVersion = 1

// Status says how good a plan is known to be.
type Status string

// A plan is Optimal only with a proof, and Partial when a required order is not served in full.
const (
	Optimal  Status = "optimal"
	Feasible Status = "feasible"
	Partial  Status = "partial"
)

// Reason says why an order is not served in full. Later releases may add reasons.
type Reason string

// The reasons for an unassigned order.
const (
	TooLarge       Reason = "too_large"
	NoSkill        Reason = "no_skill"
	Unreachable    Reason = "unreachable"
	TimeWindow     Reason = "time_window"
	RouteLimit     Reason = "route_limit"
	FleetExhausted Reason = "fleet_exhausted"
	Skipped        Reason = "skipped"
	OutOfTime      Reason = "out_of_time"
)

// The types of stop. Later releases may add more.
const (
	// Delivery serves an order, or ends a shipment.
	Delivery = "delivery"
	// PickupStop begins a shipment.
	PickupStop = "pickup"
	ReloadStop = "reload"
	BreakStop  = "break"
)

// RestID is the ID of a break that is taken for a vehicle type's Rest.
const RestID = "rest"

// Plan is an answer to a Problem.
type Plan struct {
	FormatVersion int      `json:"format_version"`
	Name          string   `json:"name,omitempty"`
	Status        Status   `json:"status"`
	Rounding      Rounding `json:"rounding"`
	// SplitDeliveries records that the plan was made with splits allowed.
	SplitDeliveries bool `json:"split_deliveries,omitempty"`
	Cost            Cost `json:"cost"`
	// LowerBound holds for the whole problem, or is nil.
	LowerBound *float64     `json:"lower_bound"`
	Routes     []Route      `json:"routes"`
	Unassigned []Unassigned `json:"unassigned"`
	Stages     []Stage      `json:"stages"`
	// History samples the best cost over the run.
	History []Sample `json:"history,omitempty"`
	// Clusters lists the order ids in each cluster of the best threshold.
	Clusters [][]string `json:"clusters,omitempty"`
	// Fleets is IFGP's trade-off of vehicles against fixed cost at the best threshold.
	Fleets []FleetOption `json:"fleets,omitempty"`
	// Notes tell of anything that went less than well, such as a task that was given up.
	Notes []string        `json:"notes,omitempty"`
	Meta  json.RawMessage `json:"meta,omitempty"`
}

// Cost is a plan's total cost and the parts that add up to it.
type Cost struct {
	Total    float64 `json:"total"`
	Fixed    float64 `json:"fixed"`
	Distance float64 `json:"distance"`
	Duration float64 `json:"duration"`
	Skipped  float64 `json:"skipped"`
	Late     float64 `json:"late"`
}

// Route is one vehicle's day. Its stops leave out the depots at which it starts and ends.
type Route struct {
	VehicleType string  `json:"vehicle_type"`
	Distance    float64 `json:"distance"`
	Cost        float64 `json:"cost"`
	Departure   float64 `json:"departure"`
	Return      float64 `json:"return"`
	Stops       []Stop  `json:"stops"`
	// Meta is the vehicle type's.
	Meta json.RawMessage `json:"meta,omitempty"`
	// Locked, in an initial plan, is the number of first stops to keep with their times, or LockedWhole.
	Locked Lock `json:"locked,omitempty"`
}

// Stop is a visit, a reload or a break. The vehicle waits from Arrival to Start, and a break in that
// wait is listed before the stop. A break's own Arrival is its Start.
type Stop struct {
	Type      string    `json:"type"`
	Order     string    `json:"order,omitempty"`
	Quantity  []float64 `json:"quantity,omitzero"`
	Arrival   float64   `json:"arrival"`
	Start     float64   `json:"start"`
	Departure float64   `json:"departure"`
	// Meta is the order's.
	Meta json.RawMessage `json:"meta,omitempty"`
	// Depot is where a reload takes place, and ID names a break.
	Depot string `json:"depot,omitempty"`
	ID    string `json:"id,omitempty"`
	// Pickup is what the visit to an order collects, and Load what is on board after the stop.
	Pickup []float64 `json:"pickup,omitempty"`
	Load   []float64 `json:"load,omitempty"`
	// Late is how many minutes after its last window a visit starts.
	Late float64 `json:"late,omitempty"`
}

// Unassigned is the part of an order that no route carries.
type Unassigned struct {
	Order    string    `json:"order"`
	Quantity []float64 `json:"quantity"`
	Reason   Reason    `json:"reason"`
	Message  string    `json:"message"`
	// Meta is the order's.
	Meta json.RawMessage `json:"meta,omitempty"`
}

// Stage records the best cost when a stage of the pipeline ended, and what the stage took.
type Stage struct {
	Name    string  `json:"name"`
	Cost    float64 `json:"cost"`
	Seconds float64 `json:"seconds"`
	Tasks   int     `json:"tasks"`
	// Unproved counts the exact subproblems that ran out of budget.
	Unproved int `json:"unproved,omitempty"`
}

// Sample is the best cost at one moment of a run.
type Sample struct {
	Seconds float64 `json:"seconds"`
	Cost    float64 `json:"cost"`
	Stage   string  `json:"stage"`
}

// FleetOption is the cheapest fleet that IFGP found for a number of vehicles.
type FleetOption struct {
	Vehicles  int     `json:"vehicles"`
	FixedCost float64 `json:"fixed_cost"`
	// Lambda is the lesser of the two fuzzy goals' memberships.
	Lambda   float64 `json:"lambda"`
	Accepted bool    `json:"accepted"`
}
