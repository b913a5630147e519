package reasons

import (
	"math"
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/files/clock"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// probe is one vehicle and one order or shipment as an instance of their own, in which rules can be lifted.
type probe struct {
	*instance.Instance
	route   instance.Route
	vehicle *instance.VehicleType
	name    string
	// legs has an entry for the way to each stop, and one for the way home.
	legs []path
}

// newProbe copies a route that serves one order or shipment. It drives straight, or by the shortest paths.
func (r *Explainer) newProbe(route instance.Route, shortest bool) *probe {
	first, stops, v := route.Stops[0], len(route.Stops), r.in.Types[route.Type]
	in := &instance.Instance{Orders: slices.Clone(r.in.Orders[first.Order:][:stops]), Depots: 2, Dims: r.in.Dims}
	p := &probe{Instance: in, route: in.Alone(0, 0, first.Quantity), name: r.problem.VehicleTypes[route.Type].ID}

	// Each node has the next row of the matrices, unless it is at the same place as the one before.
	nodes := append([]int{v.Start, first.Order, first.Order + 1}[:stops+1], v.End)
	size := len(nodes)
	distances, durations := &models.Matrix{Size: size, Cells: make([]float64, size*size)}, &models.Matrix{Size: size, Cells: make([]float64, size*size)}
	rows := make([]int32, size)
	for i, from := range nodes[:size-1] {
		leg := r.roads.between(route.Type, from, nodes[i+1], shortest)
		p.legs, rows[i+1] = append(p.legs, leg), rows[i]
		if !r.in.TravelOf(route.Type).SamePlace(from, nodes[i+1]) {
			rows[i+1]++
			cell := int(rows[i])*size + int(rows[i+1])
			distances.Cells[cell], durations.Cells[cell] = leg.distance, leg.minutes
		}
	}
	in.Travel = instance.Travel{Rows: slices.Concat(rows[1:size-1], rows[:1], rows[size-1:]), Distances: distances, Durations: durations}
	v.Start, v.End, v.Profile, v.Reload = stops, stops+1, 0, instance.NewVehicleType().Reload
	in.Types = []instance.VehicleType{v}
	p.vehicle = &in.Types[0]
	return p
}

func (p *probe) valid() bool { return p.Walk(p.route).Broken == "" }

// verdict says what is wrong with the route. It lifts the rules that only delay a vehicle, one after
// another, and blames the one whose lifting mends the route. If none does, the fault is a plainer one.
func (p *probe) verdict() Verdict {
	broken := p.Walk(p.route).Broken
	if broken == "" {
		return Verdict{}
	}
	v, release := p.vehicle, p.Orders[0].Release
	p.Orders[0].Release = 0
	if release > 0 && p.valid() {
		return because(models.TimeWindow, "Its goods are released at %s, too late for vehicle type %q to serve it within the %s. Release them earlier.",
			clock.Format(release), p.name, limitOf(broken))
	}
	reason := models.RouteLimit
	if broken == instance.RuleWindow {
		reason = models.TimeWindow
	}
	v.Traffic = nil
	if p.valid() {
		return because(reason, "In the traffic, vehicle type %q cannot serve it within the %s, even alone. Allow more time.", p.name, limitOf(broken))
	}
	v.Breaks, v.BreakLoads, v.Rest = nil, nil, instance.NewVehicleType().Rest
	if p.valid() {
		return because(models.RouteLimit, "Even a route to it alone leaves vehicle type %q no room for its breaks or its rest. "+
			"Widen the windows of the breaks or of the visit, or allow a longer day.", p.name)
	}
	return p.plainVerdict()
}

func limitOf(rule instance.Rule) string {
	if rule == instance.RuleBreaks {
		return "times that its breaks leave"
	}
	return string(rule)
}

// plainVerdict words the rule that the route breaks with no traffic, break or release.
func (p *probe) plainVerdict() Verdict {
	v, w := *p.vehicle, p.Walk(p.route)
	tooLong := func(verb string, value float64, unit string, limit float64) Verdict {
		return because(models.RouteLimit, "Even a route to it alone %s %s%s, over the %s of %s of vehicle type %q. Raise that limit.",
			verb, figure(value), unit, w.Broken, figure(limit), p.name)
	}
	switch w.Broken {
	case instance.RuleRoad:
		return p.noRoad()
	case instance.RuleWindow:
		return p.tooLate()
	case instance.RuleMaxDistance:
		return tooLong("covers", w.Distance, "", v.MaxDistance)
	case instance.RuleMaxDuration:
		return tooLong("takes", p.shortestDuration(), " minutes", v.MaxDuration)
	case instance.RuleMaxDriving:
		return tooLong("drives for", w.Driving, " minutes", v.MaxDriving)
	case instance.RuleShift:
		return p.pastTheShift()
	}
	return because(models.RouteLimit, "Even a route to it alone breaks the %s of vehicle type %q. Loosen that rule.", w.Broken, p.name)
}

func (p *probe) noRoad() Verdict {
	way := "from it back to the depot"
	if math.IsInf(p.legs[0].distance, 1) {
		way = "to it from the depot"
	}
	return because(models.Unreachable, "No road leads %s, even by way of other stops. Check its place, and the travel matrix or the map.", way)
}

// earliest returns when the vehicle reaches each stop, if it leaves as its shift begins.
func (p *probe) earliest() (arrivals []float64) {
	now, rows := p.vehicle.Shift.Start, p.Travel.Rows
	for i, stop := range p.route.Stops {
		now += p.legs[i].minutes * p.vehicle.Pace
		arrivals = append(arrivals, now)
		setup, service := p.Orders[i].Times(p.vehicle.Class, stop.Quantity)
		if previous := []int{p.vehicle.Start, 0}[i]; rows[previous] == rows[i] {
			setup = 0
		}
		now = p.Orders[i].StartAt(now) + setup + service
	}
	return arrivals
}

func (p *probe) tooLate() Verdict {
	for i, arrival := range p.earliest() {
		o := &p.Orders[i]
		if !math.IsInf(o.StartAt(arrival), 1) {
			continue
		}
		closes := clock.Format(o.Windows[len(o.Windows)-1].End)
		if o.MaxLate > 0 {
			closes += " with a max_late of " + figure(o.MaxLate) + " minutes"
		}
		return because(models.TimeWindow, "%s last window closes at %s, but vehicle type %q arrives at %s at the earliest. Widen the window, or start the shift earlier.",
			p.whose(i), closes, p.name, clock.Format(math.Ceil(arrival-instance.Slack)))
	}
	return because(models.TimeWindow, "Vehicle type %q cannot meet its windows. Widen them, or start the shift earlier.", p.name)
}

// shortestDuration lifts the vehicle's limits, and returns the least time that the route takes.
func (p *probe) shortestDuration() float64 {
	v, inf := p.vehicle, math.Inf(1)
	v.Shift.End, v.MaxDuration, v.MaxDriving, v.MaxDistance = inf, inf, inf, inf
	v.PerMinute, v.PerOvertimeMinute = 1, 0
	for i := range p.Orders {
		p.Orders[i].PerLateMinute = 0
	}
	return p.Walk(p.route).Duration
}

// pastTheShift blames a window that the vehicle must wait for, unless the shift is too short even without.
func (p *probe) pastTheShift() Verdict {
	shift, waitsAt, opens := p.vehicle.Shift, 0, 0.0
	for i, arrival := range p.earliest() {
		if start := p.Orders[i].StartAt(arrival); start > arrival {
			waitsAt, opens = i, start
		}
		p.Orders[i].Windows, p.Orders[i].MaxLate = nil, 0
	}
	if duration := p.shortestDuration(); shift.Start+duration > shift.End+instance.Slack {
		return because(models.RouteLimit, "Even a route to it alone takes %s minutes, more than the shift from %s to %s of vehicle type %q. Lengthen the shift.",
			figure(duration), clock.Format(shift.Start), clock.Format(shift.End), p.name)
	}
	return because(models.TimeWindow, "%s window opens at %s, too late for vehicle type %q to finish by the end of its shift at %s. Open it earlier, or lengthen the shift.",
		p.whose(waitsAt), clock.Format(opens), p.name, clock.Format(shift.End))
}

// whose begins a sentence on one of the stops.
func (p *probe) whose(stop int) string {
	return p.ifShipment([]string{"Its pickup's", "Its delivery's"}[stop], "Its")
}

func (p *probe) ifShipment(words, otherwise string) string {
	if p.Orders[0].Kind == instance.Pickup {
		return words
	}
	return otherwise
}
