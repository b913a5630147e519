package search

import (
	"slices"
	"sync/atomic"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/engine/parallel"
)

// linkCount is the number of neighbours that savings and batches look at, except on huge problems.
const linkCount = 40

// Haste says how little time a first plan has left.
type Haste int

const (
	// Calm lets every step run to its end.
	Calm Haste = iota
	// Brisk gives up chains and repacking, so that the search gets its time.
	Brisk
	// Hurried leaves the orders that have no route yet to a sweep, and only what that cannot place to insertion.
	Hurried
	// Stopped ends that insertion too.
	Stopped
)

// Pace is what a first plan may use. While it is Calm, the plan is the same on any number of cores.
type Pace struct {
	Cores int
	// Haste may be nil. It is asked from any goroutine, and must never fall.
	Haste func() Haste
}

// builder makes a first plan.
type builder struct {
	Pace
	seed uint64
	// cutShort says that the builder was hurried.
	cutShort atomic.Bool
}

func (b *builder) reached(haste Haste) bool {
	if b.Haste == nil || b.Haste() < haste {
		return false
	}
	b.cutShort.Store(true)
	return true
}

func (b *builder) hurried() bool { return b.reached(Hurried) }

func (b *builder) untilHurried() parallel.Team { return parallel.Team{Cores: b.Cores, Stop: b.hurried} }

func (b *builder) untilStopped() parallel.Team {
	return parallel.Team{Cores: b.Cores, Stop: func() bool { return b.reached(Stopped) }}
}

// Construct completes a valid start, which may be empty, in time about linear in orders times vehicle types.
// It leaves an order unserved only if no nearby route and no spare vehicle can take it.
func Construct(in *instance.Instance, start instance.Solution, seed uint64) instance.Solution {
	return (&builder{seed: seed}).complete(in, start)
}

// QuickPlan is Construct at a pace. It also serves the orders that insertion cannot, by chains and by repacking.
func QuickPlan(in *instance.Instance, start instance.Solution, seed uint64, pace Pace) (s instance.Solution, cutShort bool) {
	b := &builder{Pace: pace, seed: seed}
	untilBrisk := parallel.Team{Stop: func() bool { return b.Haste != nil && b.Haste() >= Brisk }}
	s = withChains(untilBrisk, in, b.complete(in, start))
	if packed := repack(untilBrisk, in, s, seed); packed != nil {
		s = better(in, b.construct(in, packed), s)
	}
	return s, b.cutShort.Load()
}

// better returns a solution if it is valid and beats a valid other, and else that other.
func better(in *instance.Instance, s, other instance.Solution) instance.Solution {
	bar, _ := in.Evaluate(other)
	if score, err := in.Evaluate(s); err == nil && score.Better(bar) {
		return s
	}
	return other
}

func (b *builder) complete(in *instance.Instance, start instance.Solution) instance.Solution {
	s := b.construct(in, start)
	if len(start) > 0 || !in.Features().Has(instance.Priorities) {
		return s
	}
	if score, _ := in.Evaluate(s); score.Priority > 0 {
		return better(in, b.constructByPriority(in), s)
	}
	return s
}

func linksFor(in *instance.Instance) int { return min(linkCount, 10+1_000_000/len(in.Orders)) }

func (b *builder) construct(in *instance.Instance, start instance.Solution) instance.Solution {
	if len(in.Orders) == 0 {
		return instance.Solution{}
	}
	var near [][]int32
	s := start.Clone().WithoutEmpty()
	if len(s) == 0 {
		near = in.NeighboursBy(b.untilHurried(), linksFor(in))
	}
	if near != nil {
		s = b.savings(in, near)
	}
	s = b.insertUnserved(b.untilHurried(), in, withBulkLoads(in, s), near)
	if b.cutShort.Load() {
		return b.insertUnserved(b.untilStopped(), in, withSweptRoutes(b.Cores, in, s), near)
	}
	return b.withOptionalRoutes(in, s)
}

// withOptionalRoutes adds routes of optional orders that cost less than skipping them: such orders
// may pay for a vehicle together where none does alone.
func (b *builder) withOptionalRoutes(in *instance.Instance, s instance.Solution) instance.Solution {
	var parts []instance.Part
	for _, order := range in.NewCutter(s).Unserved() {
		if o := &in.Orders[order]; o.Optional && o.Kind == instance.Delivery {
			parts = append(parts, in.WholePart(order))
		}
	}
	if len(parts) == 0 {
		return s
	}
	sub := in.Sub(parts, in.Spare(s))
	for i := range sub.Orders {
		sub.Orders[i].Optional = false
	}
	near := sub.NeighboursBy(b.untilHurried(), linksFor(in))
	if near == nil {
		return s
	}
	for _, r := range instance.Lift(b.savings(sub, near), parts) {
		cost, _ := in.RouteCost(r)
		for _, stop := range r.Visits() {
			cost -= in.Orders[stop.Order].SkipCost
		}
		if cost < 0 {
			s = append(s, r)
		}
	}
	return s
}

// ConstructWith builds routes for a given number of vehicles of each type, and adds others only where those fall short.
func ConstructWith(in *instance.Instance, fleet []int, seed uint64) instance.Solution {
	limited := *in
	limited.Types = slices.Clone(in.Types)
	for t := range limited.Types {
		limited.Types[t].Count = min(fleet[t], in.Types[t].Count)
	}
	return Construct(in, Construct(&limited, nil, seed), seed)
}
