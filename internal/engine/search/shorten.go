package search

import (
	"math"
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
)

const (
	// Shorten looks at about shortenPairs pairs of stops in all, and walks at most shortenEffort stops.
	shortenPairs, shortenEffort = 400_000, 200_000
	// A stop counts plannedStop times where walking it means placing pauses or meeting traffic.
	plannedStop = 40
)

// Shorten returns a solution of the same cost in which drivers work less, or come back to an address less often.
// Where an hour costs nothing, a search cannot tell such plans apart. It reorders stops within their routes, in bounded time.
func Shorten(in *instance.Instance, s instance.Solution) instance.Solution {
	f := in.Features()
	t := shortener{in: in, judge: in.NewRouteJudge(), effort: shortenEffort, stopEffort: 1, reach: max(4, shortenPairs/max(1, len(in.Orders)))}
	if f.Has(instance.Breaks | instance.Rests | instance.Traffic | instance.LateVisits) {
		t.stopEffort = plannedStop
	}
	t.orderMatters = f.Timed() || f.Has(instance.Setups|instance.ClassTimesDiffer|instance.Profiles) || in.Travel.Durations != nil || in.OnRoads()
	s = slices.Clone(s)
	for i := range s {
		t.route, t.walked = s[i], instance.Walked{}
		for t.effort > 0 && t.pass() {
			s[i] = t.route
		}
	}
	return s
}

type shortener struct {
	in    *instance.Instance
	judge *instance.RouteJudge
	// reach is how far apart two stops may be to change places, and effort what is left of shortenEffort.
	reach, effort, stopEffort int
	// orderMatters says that routes of equal length may differ in duration.
	orderMatters bool

	route instance.Route
	// walked is the route's, or zero until it is needed.
	walked instance.Walked
}

// pass tries the reversals and the moves of one address that leave the legs' cost as it is, and tells whether it made one.
func (t *shortener) pass() (changed bool) {
	count, first := len(t.route.Stops), t.in.Types[t.route.Type].Locked
	changed = count-first > t.reach && t.orderMatters && t.try(func(s []instance.Stop) { slices.Reverse(s[first:]) })
	for i := first; i < count; i++ {
		// The stops from i up to next are at one address.
		next := i + 1
		for next < count && t.samePlace(i, next) {
			next++
		}
		without := t.leg(i-1, next) - t.leg(i-1, i) - t.leg(next-1, next)
		for j := max(first, i-t.reach); j <= min(count, next+t.reach) && t.effort > 0; j++ {
			moves := (j < i || j > next) && isTie(without+t.leg(j-1, i)+t.leg(next-1, j)-t.leg(j-1, j))
			turns := j > next && t.orderMatters && isTie(t.leg(i-1, j-1)+t.leg(i, j)-t.leg(i-1, i)-t.leg(j-1, j))
			if moves && t.try(func(s []instance.Stop) { moveStops(s, i, next, j) }) || turns && t.try(func(s []instance.Stop) { slices.Reverse(s[i:j]) }) {
				changed = true
				break
			}
		}
		i = next - 1
	}
	return changed
}

func isTie(change float64) bool { return math.Abs(change) < 1e-9 }

// moveStops puts the stops from one position up to another before the stop at to.
func moveStops(s []instance.Stop, from, upTo, to int) {
	if to > from {
		rotate(s[from:to], upTo-from)
	} else {
		rotate(s[to:upTo], from-to)
	}
}

// rotate moves the first few entries to the end.
func rotate[T any](entries []T, count int) {
	slices.Reverse(entries[:count])
	slices.Reverse(entries[count:])
	slices.Reverse(entries)
}

// node returns where the route is at a position, which may be just before its first stop or after its last.
func (t *shortener) node(at int) int {
	switch v := &t.in.Types[t.route.Type]; {
	case at < 0:
		return v.Start
	case at == len(t.route.Stops):
		return v.End
	}
	return t.in.Node(t.route.Stops[at])
}

func (t *shortener) leg(from, to int) float64 {
	travel, a, b := t.in.TravelOf(t.route.Type), t.node(from), t.node(to)
	return t.in.Types[t.route.Type].PerDistance*travel.Distance(a, b) + travel.Toll(a, b)
}

func (t *shortener) samePlace(a, b int) bool {
	return t.in.TravelOf(t.route.Type).SamePlace(t.node(a), t.node(b))
}

// arrivals counts the times that the route comes to another place.
func (t *shortener) arrivals() (count int) {
	for i := range t.route.Stops {
		if !t.samePlace(i-1, i) {
			count++
		}
	}
	return count
}

// try keeps a reordering that is valid and shorter, at the same cost.
func (t *shortener) try(reorder func([]instance.Stop)) bool {
	before, arrivals := t.route, t.arrivals()
	t.effort -= len(before.Stops)
	t.route.Stops = slices.Clone(before.Stops)
	reorder(t.route.Stops)
	if fewer := t.arrivals() < arrivals; fewer || t.orderMatters {
		t.effort -= len(before.Stops) * t.stopEffort
		if t.walked == (instance.Walked{}) {
			t.walked = t.in.Walk(before)
		}
		if cost, err := t.judge.Cost(t.route); err == nil && isTie(cost-t.walked.Cost) {
			walked := t.in.Walk(t.route)
			if saved := t.walked.Duration - walked.Duration; saved > 1e-6 || saved > -1e-9 && fewer {
				t.walked = walked
				return true
			}
		}
	}
	t.route = before
	return false
}
