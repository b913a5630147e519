package models

import (
	"cmp"
	"slices"
	"sort"

	"github.com/kervan-vrp/kervan/internal/roads/geo"
	"github.com/kervan-vrp/kervan/internal/roads/legs"
)

// network is travel as one profile of a valid problem meets it.
type network struct {
	// travel has its Traffic sorted, and without the periods that change nothing.
	travel Travel
	ruler  geo.Ruler
	roads  *legs.Roads
}

func newNetwork(p *Problem, profile string) *network {
	t := p.Travel.For(profile)
	t.Traffic = slices.DeleteFunc(slices.Clone(t.Traffic), func(period Traffic) bool { return period.From == period.To || period.Factor == 1 })
	slices.SortFunc(t.Traffic, func(a, b Traffic) int { return cmp.Compare(a.From, b.From) })
	return &network{t, geo.NewRuler(t.Metric, p.Rounding, t.Speed, t.Detour, p.Depots[0].Point, t.matrix() != nil), (*legs.Roads)(p.RoadsOf(profile))}
}

// site is a row of the matrices, a site of the roads, or else an embedded point. Equal sites are the same place.
type site struct {
	row   int
	point [3]float64
}

func (n *network) site(place Place, row int) site {
	if n.travel.matrix() != nil {
		return site{row: valueOr(place.Location, row)}
	}
	if n.roads != nil {
		row, _ = n.roads.Site(place.Point.X, place.Point.Y)
		return site{row: row}
	}
	return site{point: n.ruler.Embed(place.Point.X, place.Point.Y)}
}

// leg is a drive between two places, without traffic. One with no road counts as taking nothing.
type leg struct {
	distance, minutes, toll float64
	noRoad                  bool
}

func (n *network) leg(from, to site) leg {
	var g leg
	t := &n.travel
	switch {
	case from == to:
		return g
	case n.roads != nil:
		g.distance, g.minutes = n.roads.Network().Leg(from.row, to.row)
	case t.Distances != nil && t.Durations != nil:
		g.distance, g.minutes = t.Distances.At(from.row, to.row), t.Durations.At(from.row, to.row)
	case t.Distances != nil:
		g.distance = t.Distances.At(from.row, to.row)
		g.minutes = n.ruler.Minutes(g.distance)
	case t.Durations != nil:
		g.minutes = t.Durations.At(from.row, to.row)
		g.distance = g.minutes * (n.ruler.Speed / 60)
	default:
		g.distance = n.ruler.Distance(from.point, to.point)
		g.minutes = n.ruler.Minutes(g.distance)
	}
	if t.Costs != nil {
		g.toll = t.Costs.At(from.row, to.row)
	}
	if g.distance == inf || g.minutes == inf || g.toll == inf {
		return leg{noRoad: true}
	}
	return g
}

// pace returns the factor by which traffic stretches driving at a moment, and when that next changes.
func (n *network) pace(moment float64) (factor, until float64) {
	traffic := n.travel.Traffic
	switch i := sort.Search(len(traffic), func(i int) bool { return traffic[i].To > moment }); {
	case i == len(traffic):
		return 1, inf
	case moment < traffic[i].From:
		return 1, traffic[i].From
	default:
		return traffic[i].Factor, traffic[i].To
	}
}

// inWorstTraffic returns an upper bound on what a drive of so many free minutes takes.
func (n *network) inWorstTraffic(minutes float64) float64 {
	factor, delay := 1.0, 0.0
	for _, period := range n.travel.Traffic {
		factor, delay = max(factor, period.Factor), delay+period.To-period.From
	}
	return min(minutes*factor, minutes+delay)
}

// longestDrive returns an upper bound on the minutes of any leg, without traffic.
func (n *network) longestDrive(p *Problem) float64 {
	if n.roads != nil {
		return n.longestThroughDepots(p)
	}
	longest := 0.0
	if m := cmp.Or(n.travel.Durations, n.travel.Distances); m != nil {
		for i, cell := range m.Cells {
			if cell > longest && cell != inf && i/m.Size != i%m.Size {
				longest = cell
			}
		}
	} else {
		depot := n.site(p.Depots[0].Place, 0)
		for place := range p.places() {
			longest = max(longest, 2*n.ruler.Distance(depot.point, n.site(place, 0).point))
		}
	}
	if n.travel.Durations == nil {
		longest = n.ruler.Minutes(longest)
	}
	return longest
}

// longestThroughDepots bounds the quickest drives on roads by the way round through the first depot of each island.
func (n *network) longestThroughDepots(p *Problem) (longest float64) {
	joined := make([]bool, n.roads.Network().Sites())
	for i := range p.Depots {
		depot, back, out := n.site(p.Depots[i].Place, 0), 0.0, 0.0
		if joined[depot.row] {
			continue
		}
		for place := range p.places() {
			if at := n.site(place, 0); !joined[at.row] {
				from, to := n.leg(at, depot), n.leg(depot, at)
				back, out, joined[at.row] = max(back, from.minutes), max(out, to.minutes), !from.noRoad && !to.noRoad
			}
		}
		longest = max(longest, back+out)
	}
	return longest
}
