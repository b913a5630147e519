package formats

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"

	"github.com/kervan-vrp/kervan/pkg/models"
)

var (
	planKeys = jsonKeys{required: 1, names: []string{
		"routes", "unassigned", "format_version", "name", "status", "rounding", "split_deliveries", "cost", "lower_bound",
		"stages", "history", "clusters", "fleets", "notes", "meta"}}
	costKeys       = jsonKeys{names: []string{"total", "fixed", "distance", "duration", "skipped"}}
	routeKeys      = jsonKeys{required: 1, names: []string{"stops", "vehicle_type", "distance", "cost", "departure", "return", "meta"}}
	stopKeys       = jsonKeys{required: 1, names: []string{"order", "type", "quantity", "arrival", "start", "departure", "meta"}}
	unassignedKeys = jsonKeys{required: 1, names: []string{"order", "quantity", "reason", "message", "meta"}}
)

// unstated marks a figure that the file leaves out. No JSON number reads as it.
var unstated = math.NaN()

type jsonPlanReader struct {
	*jsonScanner
	p     *models.Problem
	plan  *models.Plan
	stops int
}

// readJSONPlan passes over unknown keys, which a later release may have added.
func readJSONPlan(name string, text []byte, p *models.Problem) (*models.Plan, error) {
	plan := &models.Plan{FormatVersion: models.FormatVersion, Routes: []models.Route{}, Stages: []models.Stage{}}
	plan.Cost = models.Cost{Total: unstated, Fixed: unstated, Distance: unstated, Duration: unstated, Skipped: unstated}
	r := jsonPlanReader{jsonScanner: newJSONScanner(name, text), p: p, plan: plan}
	r.lenient = true
	r.object(planKeys, r.planKey)
	if err := r.finish(); err != nil {
		return nil, err
	}
	fillUnstated(p, plan)
	return plan, nil
}

func (r *jsonPlanReader) planKey(key string) {
	switch plan := r.plan; key {
	case "routes":
		r.list(maxRoutes, func(int) { plan.Routes = append(plan.Routes, r.route()) })
	case "unassigned":
		plan.Unassigned = []models.Unassigned{}
		r.list(models.MaxOrders, func(int) { plan.Unassigned = append(plan.Unassigned, r.unassigned()) })
	case "format_version":
		r.formatVersion()
	case "name":
		plan.Name = r.id()
	case "status":
		plan.Status = models.Status(r.string())
	case "rounding":
		plan.Rounding = r.rounding()
	case "split_deliveries":
		plan.SplitDeliveries = r.boolean()
	case "cost":
		c := &plan.Cost
		parts := map[string]*float64{"total": &c.Total, "fixed": &c.Fixed, "distance": &c.Distance, "duration": &c.Duration, "skipped": &c.Skipped}
		r.object(costKeys, func(part string) { *parts[part] = r.number() })
	case "lower_bound":
		plan.LowerBound = new(r.number())
	case "meta":
		plan.Meta = r.raw()
	default:
		records := map[string]any{"stages": &plan.Stages, "history": &plan.History, "clusters": &plan.Clusters, "fleets": &plan.Fleets, "notes": &plan.Notes}
		if start := r.here(); json.Unmarshal(r.raw(), records[key]) != nil {
			r.failAt(start, "this is not a list of %s as Kervan writes them", key)
		}
	}
}

func (r *jsonPlanReader) route() models.Route {
	route := models.Route{Distance: unstated, Cost: unstated, Departure: unstated, Return: unstated, Stops: []models.Stop{}}
	start := r.here()
	r.object(routeKeys, func(key string) {
		switch key {
		case "stops":
			r.list(math.MaxInt, func(int) { route.Stops = append(route.Stops, r.visit()) })
		case "vehicle_type":
			route.VehicleType = r.id()
		case "distance":
			route.Distance = r.number()
		case "cost":
			route.Cost = r.number()
		case "departure":
			route.Departure = r.number()
		case "return":
			route.Return = r.number()
		case "meta":
			route.Meta = r.raw()
		}
	})
	if route.VehicleType == "" && len(r.p.VehicleTypes) > 1 {
		r.failAt(start, `the key "vehicle_type" is required, as the problem has several`)
	}
	route.VehicleType = cmp.Or(route.VehicleType, r.p.VehicleTypes[0].ID)
	return route
}

func (r *jsonPlanReader) visit() models.Stop {
	stop := models.Stop{Type: models.Delivery, Arrival: unstated, Start: unstated, Departure: unstated}
	if r.stops++; r.stops > maxStops {
		r.stop("the plan has more than the limit of %d stops", maxStops)
	}
	r.object(stopKeys, func(key string) {
		switch key {
		case "order":
			stop.Order = r.id()
		case "type":
			if start := r.here(); r.string() != models.Delivery {
				r.failAt(start, "this release knows only stops of type %q", models.Delivery)
			}
		case "quantity":
			stop.Quantity = r.load()
		case "arrival":
			stop.Arrival = r.number()
		case "start":
			stop.Start = r.number()
		case "departure":
			stop.Departure = r.number()
		case "meta":
			stop.Meta = r.raw()
		}
	})
	return stop
}

func (r *jsonPlanReader) unassigned() models.Unassigned {
	u := models.Unassigned{Quantity: []float64{}}
	r.object(unassignedKeys, func(key string) {
		switch key {
		case "order":
			u.Order = r.id()
		case "quantity":
			u.Quantity = append(u.Quantity, r.load()...)
		case "reason":
			u.Reason = models.Reason(r.string())
		case "message":
			u.Message = r.string()
		case "meta":
			u.Meta = r.raw()
		}
	})
	return u
}

// fillUnstated computes what a plan leaves out, and keeps what it states for Check to judge.
func fillUnstated(p *models.Problem, plan *models.Plan) {
	plan.Rounding = cmp.Or(plan.Rounding, p.Rounding, models.RoundNone)
	// With its return open, a route is timed from the departure that it states.
	open := &models.Plan{Routes: slices.Clone(plan.Routes), Unassigned: plan.Unassigned}
	for i := range open.Routes {
		open.Routes[i].Return = unstated
	}
	computed := rescheduled(p, open, plan.Rounding)
	for i, from := range computed.Unassigned {
		plan.Unassigned[i].Quantity = from.Quantity
	}
	plan.Status = cmp.Or(plan.Status, computed.Status)
	if plan.Unassigned == nil {
		plan.Unassigned = skippedOrders(p, plan)
	}
	fill := func(stated *float64, value float64) {
		if math.IsNaN(value) {
			value = 0 // An unknown order or vehicle type has no times.
		}
		if math.IsNaN(*stated) {
			*stated = value
		}
	}
	fill(&plan.Cost.Total, computed.Cost.Total)
	fill(&plan.Cost.Fixed, computed.Cost.Fixed)
	fill(&plan.Cost.Distance, computed.Cost.Distance)
	fill(&plan.Cost.Duration, computed.Cost.Duration)
	fill(&plan.Cost.Skipped, computed.Cost.Skipped)
	for i, from := range computed.Routes {
		route := &plan.Routes[i]
		fill(&route.Distance, from.Distance)
		fill(&route.Cost, from.Cost)
		fill(&route.Departure, from.Departure)
		fill(&route.Return, from.Return)
		for j, from := range from.Stops {
			stop := &route.Stops[j]
			stop.Quantity = from.Quantity
			fill(&stop.Arrival, from.Arrival)
			fill(&stop.Start, from.Start)
			fill(&stop.Departure, from.Departure)
		}
	}
}
