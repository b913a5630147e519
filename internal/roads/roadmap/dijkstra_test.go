package roadmap

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
)

func routerAt(t testing.TB, path string, options Options, p Profile) *Router {
	t.Helper()
	m, err := Open(t.Context(), path, options)
	if err != nil {
		t.Fatal(err)
	}
	r, err := m.Router(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func routerOf(t testing.TB, m *maptest.Map, p Profile) *Router {
	t.Helper()
	return routerAt(t, m.File(t), Options{}, p)
}

// randomStops returns stops on connected roads, in pairs that share a step.
func randomStops(o *oracle, r *Router, random *rand.Rand, count int) (stops []stop, places []*Place) {
	for len(stops) < count {
		steps := o.from[1+random.Int64N(int64(len(o.Nodes)))]
		if len(steps) == 0 {
			continue
		}
		s := steps[random.IntN(len(steps))]
		a, b := pointOf(o.point(s.tail)), pointOf(o.point(s.head))
		for _, share := range []float64{0.1 + 0.3*random.Float64(), 0.6 + 0.3*random.Float64()} {
			if place := r.Snap(a.Lat+share*(b.Lat-a.Lat), a.Lon+share*(b.Lon-a.Lon)); place.Moved < 0.05 {
				stops, places = append(stops, stop{s, share}), append(places, place)
			}
		}
	}
	return stops, places
}

// The router rounds each segment and turn, so it may take a route that weighs a few hundredths of a second more than the
// oracle's. Its line is therefore driven by the oracle too, and must be legal and have the leg's figures.
func TestEveryLegAgreesWithPlainDijkstra(t *testing.T) {
	for seed := range uint64(40) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			town, p := maptest.Town(seed, 5+int(seed%8)), []Profile{{}, {Lorry: true}, {Height: 3.1}}[seed%3]
			o, r := newOracle(town, p), routerOf(t, town, p)
			stops, places := randomStops(o, r, rand.New(rand.NewPCG(seed, 1)), 24)
			table, err := r.Table(t.Context(), places, places, nil)
			if err != nil {
				t.Fatal(err)
			}
			for i, from := range places {
				for j, want := range o.search(stops[i], stops) {
					leg := r.Leg(from, places[j])
					if leg == NoRoad || leg != table[i*len(places)+j] {
						t.Fatalf("%v to %v is %v alone and %v in a table", stops[i], stops[j], leg, table[i*len(places)+j])
					}
					driven, legal := o.follow(stops[i], r.Line(from, places[j]), stops[j])
					if !legal || math.Abs(driven.weight-want.weight) > 0.1 ||
						math.Abs(driven.seconds-60*leg.Minutes()) > 0.15 || math.Abs(driven.metres-1000*leg.Km()) > 0.8 {
						t.Fatalf("%v to %v is %v; its line (legal: %t) gives %+v, and Dijkstra %+v", stops[i], stops[j], leg, legal, driven, want)
					}
				}
			}
		})
	}
}

func TestTheSeededMapsRestrictionsMatter(t *testing.T) {
	town := maptest.Town(7, 12)
	o := newOracle(town, Profile{})
	stops, _ := randomStops(o, routerOf(t, town, Profile{}), rand.New(rand.NewPCG(7, 1)), 24)
	all := func() (found []figures) {
		o := newOracle(town, Profile{})
		for _, s := range stops {
			found = append(found, o.search(s, stops)...)
		}
		return found
	}
	withAll := all()
	town.Restrictions = slices.DeleteFunc(town.Restrictions, func(r maptest.Restriction) bool { return r.ViaWays != nil })
	atNodesOnly := all()
	town.Restrictions = nil
	if slices.Equal(withAll, atNodesOnly) || slices.Equal(atNodesOnly, all()) {
		t.Error("a kind of restriction changes no route, so the comparison with Dijkstra does not test it")
	}
}
