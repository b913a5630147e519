package search

import (
	"cmp"
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
)

// sweeper cuts a line of orders into routes.
type sweeper struct {
	in    *instance.Instance
	spare []int
	// types is sorted by falling capacity.
	types []int
	// most is one more than twice the orders of the last route, so that few tries find the next where time ends routes early.
	most int
}

// withSweptRoutes gives the required orders that have no visit to spare vehicles, as they come along a curve that fills the
// area. The routes are poor, but take far less time than savings and insertion. It leaves out what needs splitting.
func withSweptRoutes(cores int, in *instance.Instance, s instance.Solution) instance.Solution {
	_, visits := in.Delivered(s)
	var jobs []int32
	for i := range in.Orders {
		if o := &in.Orders[i]; visits[i] == 0 && !o.Optional && o.Kind != instance.DropOff {
			jobs = append(jobs, int32(i))
		}
	}
	in.SortByPlace(cores, jobs)
	if in.Features().Has(instance.Skills | instance.Priorities) {
		slices.SortStableFunc(jobs, func(i, j int32) int {
			a, b := &in.Orders[i], &in.Orders[j]
			return cmp.Or(cmp.Compare(b.Priority, a.Priority), cmp.Compare(a.SkillSet, b.SkillSet))
		})
	}
	w := sweeper{in: in, spare: in.Spare(s), most: instance.LongestRoute / 2}
	for t := range in.Types {
		w.types = append(w.types, t)
	}
	slices.SortStableFunc(w.types, func(a, b int) int { return cmp.Compare(in.Types[b].Capacity[0], in.Types[a].Capacity[0]) })
	for len(jobs) > 0 {
		route, taken := w.next(jobs)
		if taken > 0 {
			s = append(s, route)
		}
		jobs = jobs[max(taken, 1):]
	}
	return s
}

// next returns a route for the first few jobs, on the largest spare vehicle that can serve the first.
func (w *sweeper) next(jobs []int32) (route instance.Route, taken int) {
	first := int(jobs[0])
	for _, t := range w.types {
		if w.spare[t] == 0 || costOf(w.in, w.in.Alone(t, first, w.in.Orders[first].Demand[0])) == inf {
			continue
		}
		for taken = w.fitting(t, jobs); ; taken -= 1 + taken/5 {
			route = w.route(t, jobs[:taken])
			if taken == 1 || costOf(w.in, route) < inf {
				break
			}
		}
		w.spare[t]--
		w.most = min(2*taken+1, instance.LongestRoute/2)
		return route, taken
	}
	return route, 0
}

// fitting returns how many of the first jobs a vehicle type has room for in the first dimension, and at least one.
func (w *sweeper) fitting(t int, jobs []int32) (count int) {
	room := w.in.Types[t].Capacity[0] + instance.Slack
	for ; count < min(len(jobs), w.most); count++ {
		if o := &w.in.Orders[jobs[count]]; o.Kind == instance.Delivery {
			room -= o.Demand[0]
		}
		if room < 0 {
			break
		}
	}
	return max(count, 1)
}

// route serves some jobs one after another, those that must be done first at the front.
func (w *sweeper) route(t int, jobs []int32) instance.Route {
	due := func(order int32) float64 {
		if windows := w.in.Orders[order].Windows; len(windows) > 0 {
			return windows[0].Start + windows[0].End
		}
		return inf
	}
	jobs = slices.Clone(jobs)
	slices.SortStableFunc(jobs, func(a, b int32) int { return cmp.Compare(due(a), due(b)) })
	r := instance.Route{Type: t, Stops: make([]instance.Stop, 0, len(jobs))}
	for _, order := range jobs {
		r.Stops = append(r.Stops, w.in.Whole(int(order)))
		if w.in.Orders[order].Kind == instance.Pickup {
			r.Stops = append(r.Stops, w.in.Whole(int(order)+1))
		}
	}
	return r
}
