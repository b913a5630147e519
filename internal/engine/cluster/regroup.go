package cluster

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
)

// probeCount is the number of stops that stand for a route's position.
const probeCount = 4

// member is a route, or an unserved order, to be put in a group.
type member struct {
	// route is -1 for an order, which is then every probe.
	route  int
	probes [probeCount]int
	weight int
	key    float64
}

// Regroup deals a solution's routes, its unserved orders and the spare vehicles out to at most
// count groups of about equal size, each close together. The borders differ from call to call.
// It needs distances only, so it works without coordinates.
func Regroup(in *instance.Instance, s instance.Solution, unserved []int, count int, random *rand.Rand) []instance.Group {
	return regroup(in, s, unserved, count, distanceIn(in), random)
}

// Wedges is Regroup into groups that reach from the depot outwards, so that far routes meet the orders which they pass.
// It is Regroup itself unless all vehicles start at one depot.
func Wedges(in *instance.Instance, s instance.Solution, unserved []int, count int, random *rand.Rand) []instance.Group {
	apart, depot := distanceIn(in), in.Types[0].Start
	if depot != instance.Nowhere && !slices.ContainsFunc(in.Types, func(v instance.VehicleType) bool { return v.Start != depot }) {
		apart = bearingFrom(depot, apart)
	}
	return regroup(in, s, unserved, count, apart, random)
}

func regroup(in *instance.Instance, s instance.Solution, unserved []int, count int, apart metric, random *rand.Rand) []instance.Group {
	members := make([]member, 0, len(s)+len(unserved))
	for index, r := range s {
		m, offset := member{route: index, weight: len(r.Stops)}, random.Float64()
		for i := 0; i < probeCount && m.weight > 0; i++ {
			at := int((float64(i)+offset)*float64(m.weight)) / probeCount
			if r.Stops[at].IsReload() {
				at = (at + 1) % m.weight
			}
			m.probes[i] = in.Node(r.Stops[at])
		}
		if m.weight > 0 {
			members = append(members, m)
		}
	}
	for _, order := range unserved {
		members = append(members, member{route: -1, probes: [probeCount]int{order, order, order, order}, weight: 1})
	}
	var groups []instance.Group
	for _, part := range bisect(apart, members, count, random, nil) {
		group := instance.Group{Spare: make([]int, len(in.Types))}
		for _, m := range part {
			if m.route < 0 {
				group.Loose = append(group.Loose, m.probes[0])
			} else {
				group.Routes = append(group.Routes, m.route)
			}
		}
		groups = append(groups, group)
	}
	shareSpare(groups, in.Spare(s), random)
	return groups
}

// metric says how far apart two nodes are.
type metric func(a, b int) float64

// distanceIn returns the metric of compact groups.
func distanceIn(in *instance.Instance) metric {
	apart := func(a, b int) float64 { return min(in.Distance(a, b), in.Distance(b, a), math.MaxFloat32) }
	if points := in.Travel.Points; in.Travel.Rows == nil || in.Travel.OnDemand() {
		// The straight line ranks places as the real distance does, and is far quicker on a sphere or a map.
		apart = func(a, b int) float64 {
			x, y, z := points[a][0]-points[b][0], points[a][1]-points[b][1], points[a][2]-points[b][2]
			return math.Sqrt(x*x + y*y + z*z)
		}
	}
	return apart
}

// bearingFrom returns the metric of wedges: the chord between the directions in which two nodes lie from a depot.
func bearingFrom(depot int, apart metric) metric {
	return func(a, b int) float64 {
		toA, toB, between := apart(depot, a), apart(depot, b), apart(a, b)
		return math.Sqrt(min(max(0, between*between-(toA-toB)*(toA-toB))/max(toA*toB, math.SmallestNonzeroFloat32), 4))
	}
}

// bisect halves the members along a random direction until there are count parts, and appends those.
func bisect(apart metric, members []member, count int, random *rand.Rand, parts [][]member) [][]member {
	if count <= 1 || len(members) <= 1 {
		return append(parts, members)
	}
	project(apart, members, random)
	slices.SortFunc(members, func(a, b member) int { return cmp.Compare(a.key, b.key) })
	total := 0
	for _, m := range members {
		total += m.weight
	}
	// An uneven cut now and then keeps the borders away from the middle.
	left := min(max(1, int(math.Round(float64(count)*(0.3+0.4*random.Float64())))), count-1)
	at, weight := 1, members[0].weight
	for ; at < len(members)-1 && (2*weight+members[at].weight)*count < 2*total*left; at++ {
		weight += members[at].weight
	}
	parts = bisect(apart, members[:at], left, random, parts)
	return bisect(apart, members[at:], count-left, random, parts)
}

// project sets each member's key to its position along the line between two orders far apart.
func project(apart metric, members []member, random *rand.Rand) {
	pick := func() int { return members[random.IntN(len(members))].probes[random.IntN(probeCount)] }
	from, to := pick(), pick()
	for range 2 {
		if other := pick(); apart(from, other) > apart(from, to) {
			to = other
		}
	}
	for i := range members {
		m := &members[i]
		m.key = 0
		for _, probe := range m.probes {
			a, b := apart(from, probe), apart(to, probe)
			m.key += a*a - b*b
		}
	}
}

// shareSpare gives each spare vehicle to one group, and first to those with unserved orders.
func shareSpare(groups []instance.Group, spare []int, random *rand.Rand) {
	for t, count := range spare {
		turns := random.Perm(len(groups))
		slices.SortStableFunc(turns, func(a, b int) int { return min(len(groups[b].Loose), 1) - min(len(groups[a].Loose), 1) })
		for turn, g := range turns {
			if groups[g].Spare[t] = count; count != instance.Unlimited {
				groups[g].Spare[t] = (count + len(groups) - 1 - turn) / len(groups)
			}
		}
	}
}
