package web

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/kervan-vrp/kervan/internal/roads/shape"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// view is what the scripts draw: a problem and its plan, joined by index.
// assets/plan/types.js describes its fields.
type view struct {
	Name         string               `json:"name"`
	Status       models.Status        `json:"status"`
	Violations   []violationView      `json:"violations"`
	Cost         models.Cost          `json:"cost"`
	LowerBound   *float64             `json:"lowerBound"`
	Rounding     models.Rounding      `json:"rounding"`
	Surface      string               `json:"surface"`
	Matrix       bool                 `json:"matrix"`
	OnMap        bool                 `json:"onMap,omitempty"`
	Depots       []placeView          `json:"depots"`
	Orders       []orderView          `json:"orders"`
	VehicleTypes []vehicleTypeView    `json:"vehicleTypes"`
	Routes       []routeView          `json:"routes"`
	Unserved     []unservedView       `json:"unserved"`
	Clusters     [][]int              `json:"clusters"`
	Stages       []models.Stage       `json:"stages"`
	History      []models.Sample      `json:"history"`
	Fleets       []models.FleetOption `json:"fleets"`
	Notes        []string             `json:"notes"`
	Shapes       *shape.Drawing       `json:"shapes,omitempty"`

	// These give the index of each id. A shipment's is that of its pickup, which its delivery follows.
	depots, orders, types map[string]int
}

// violationView is a broken rule. Route counts from 1, and is 0 when no one route is at fault.
type violationView struct {
	Route   int    `json:"route"`
	Order   string `json:"order"`
	Message string `json:"message"`
}

type unservedView struct {
	Order    int           `json:"order"`
	Quantity []float64     `json:"quantity"`
	Reason   models.Reason `json:"reason"`
	Message  string        `json:"message"`
}

// problemView has the problem and the record of the run, and no routes yet.
func problemView(p *models.Problem, plan *models.Plan) *view {
	v := &view{
		Name: cmp.Or(plan.Name, p.Name, "Route plan"), Status: plan.Status, Cost: plan.Cost,
		LowerBound: plan.LowerBound, Rounding: cmp.Or(p.Rounding, models.RoundNone),
		Violations: []violationView{}, Routes: []routeView{}, Unserved: []unservedView{}, Clusters: [][]int{},
		Stages: orEmpty(plan.Stages), History: orEmpty(plan.History),
		Fleets: orEmpty(plan.Fleets), Notes: orEmpty(plan.Notes),
	}
	v.addProblem(p)
	return v
}

func newView(p *models.Problem, plan *models.Plan, drawing *shape.Drawing) (*view, error) {
	v := problemView(p, plan)
	if drawing.HasRoads() {
		v.Shapes = drawing
	}
	if drawing != nil && drawing.Note != "" {
		v.Notes = append(slices.Clip(v.Notes), drawing.Note)
	}
	for i, route := range plan.Routes {
		if err := v.addRoute(p, route); err != nil {
			return nil, fmt.Errorf("route %d: %w", i+1, err)
		}
	}
	for _, left := range plan.Unassigned {
		order, known := v.orders[left.Order]
		if !known {
			return nil, fmt.Errorf("unassigned order %q is not in the problem", left.Order)
		}
		v.Unserved = append(v.Unserved, unservedView{order, orEmpty(left.Quantity), left.Reason, left.Message})
	}
	if broken, ok := errors.AsType[*models.CheckError](models.Check(p, plan)); ok {
		for _, violation := range broken.Violations {
			v.Violations = append(v.Violations, violationView{violation.Route, violation.Order, violation.Message})
		}
	}
	v.addForgotten(p)
	v.addClusters(plan.Clusters)
	return v, nil
}

// addForgotten lists as unserved what a plan made elsewhere neither carries nor lists.
func (v *view) addForgotten(p *models.Problem) {
	visited, listed, delivered := make([]bool, len(v.Orders)), make([]bool, len(v.Orders)), make([]float64, len(v.Orders))
	for _, route := range v.Routes {
		for _, stop := range route.Stops {
			if stop.Order == noOrder {
				continue
			}
			visited[stop.Order] = true
			if len(stop.Quantity) > 0 {
				delivered[stop.Order] += stop.Quantity[0]
			}
		}
	}
	for _, left := range v.Unserved {
		listed[left.Order] = true
	}
	for i, order := range p.Orders {
		rest, lacks := remainder(order.Demand, delivered[i])
		if !listed[i] && (lacks || !visited[i]) {
			v.Unserved = append(v.Unserved, unservedView{Order: i, Quantity: rest})
		}
	}
	for _, shipment := range p.Shipments {
		if i := v.orders[shipment.ID]; !listed[i] && !visited[i] && !visited[i+1] {
			v.Unserved = append(v.Unserved, unservedView{Order: i, Quantity: shipment.Quantity})
		}
	}
}

// remainder returns what is left of a demand once so much of its first dimension is delivered, and whether that is anything.
func remainder(demand []float64, delivered float64) ([]float64, bool) {
	if len(demand) == 0 || demand[0]-delivered <= models.Tolerance {
		return orEmpty(demand), false
	}
	rest := make([]float64, len(demand))
	for dim, whole := range demand {
		rest[dim] = whole - whole*delivered/demand[0]
	}
	rest[0] = demand[0] - delivered
	return rest, true
}

// addClusters passes over unknown orders: clusters tell of an earlier run, and bind nothing.
func (v *view) addClusters(clusters [][]string) {
	for _, ids := range clusters {
		var members []int
		for _, id := range ids {
			if order, known := v.orders[id]; known {
				members = append(members, order)
			}
		}
		if members != nil {
			v.Clusters = append(v.Clusters, members)
		}
	}
}

// positions maps each item's id to its index.
func positions[T any](items []T, id func(T) string) map[string]int {
	index := make(map[string]int, len(items))
	for i, item := range items {
		index[id(item)] = i
	}
	return index
}

// short drops the digits of a time that no page shows, to keep a large report small.
func short(minutes float64) float64 { return math.Round(minutes*1000) / 1000 }

// orEmpty keeps a list from being written as null.
func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
