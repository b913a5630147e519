package hierarchy

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"
)

// lists has each vertex's arcs.
type lists [][]Seed

func (g lists) Vertices() int { return len(g) }

func (g lists) Arcs(v uint32, visit func(uint32, Cost)) {
	for _, a := range g[v] {
		visit(a.Vertex, a.Cost)
	}
}

// randomGraph has loops, parallel arcs, parts that nothing reaches, and costs so small that paths often tie.
func randomGraph(random *rand.Rand, size int) lists {
	g := make(lists, size)
	for range size * 5 / 2 {
		from := random.IntN(size)
		to := (from + size + random.IntN(13) - 6) % size
		g[from] = append(g[from], Seed{uint32(to), NewCost(1+random.Uint32N(3), random.Uint32N(2), random.Uint32N(3))})
	}
	return g
}

func (g lists) dijkstra(source uint32) []Cost {
	costs, settled := slices.Repeat([]Cost{Unreachable}, len(g)), make([]bool, len(g))
	costs[source] = Cost{}
	for next := int(source); next >= 0; {
		settled[next] = true
		for _, a := range g[next] {
			if cost := costs[next].Plus(a.Cost); cost.Less(costs[a.Vertex]) {
				costs[a.Vertex] = cost
			}
		}
		next = -1
		for v, cost := range costs {
			if !settled[v] && cost != Unreachable && (next < 0 || cost.Less(costs[next])) {
				next = v
			}
		}
	}
	return costs
}

func (g lists) costOf(h *Hierarchy, path []uint32) (sum Cost) {
	if path == nil {
		return Unreachable
	}
	for i, to := range path[1:] {
		least := NewCost(MaxWeight, 0, 0)
		for _, a := range g[h.Origin[path[i]]] {
			if a.Vertex == h.Origin[to] && a.Cost.Less(least) {
				least = a.Cost
			}
		}
		sum = sum.Plus(least)
	}
	return sum
}

func contract(t *testing.T, g lists) *Hierarchy {
	t.Helper()
	h, err := Contract(t.Context(), g, func(float64) {})
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func TestLabelsTablesAndPathsMatchDijkstraExactly(t *testing.T) {
	for seed := range uint64(60) {
		g := randomGraph(rand.New(rand.NewPCG(seed, 1)), 8+2*int(seed))
		h := contract(t, g)
		var out, in []Label
		at := func(v int) []Seed { return h.Ranked([]Seed{{Vertex: uint32(v)}}) }
		for v := range g {
			out, in = append(out, h.Label(at(v), Forward)), append(in, h.Label(at(v), Backward))
		}
		// A few neighbours share hubs, so their table is pruned.
		for _, targets := range [][]Label{in, in[:3]} {
			err := Table(t.Context(), out, targets, func(i int, row []Cost) {
				for j, want := range g.dijkstra(uint32(i))[:len(row)] {
					if alone, path := Between(out[i], in[j]), g.costOf(h, h.Path(at(i), at(j))); row[j] != want || alone != want || path != want {
						t.Errorf("seed %d, %d to %d: table %v, labels %v, path %v, want %v", seed, i, j, row[j], alone, path, want)
					}
				}
			})
			if err != nil || t.Failed() {
				t.Fatal(err)
			}
		}
	}
}

func TestEdgesLeadUpAndDoNotDependOnTheCores(t *testing.T) {
	g := randomGraph(rand.New(rand.NewPCG(1, 1)), 5000)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := contract(t, g)
	runtime.GOMAXPROCS(5)
	if !reflect.DeepEqual(alone, contract(t, g)) {
		t.Error("one core and five give different hierarchies")
	}
	for v := range uint32(len(g)) {
		for _, e := range slices.Concat(alone.Above(v, Forward), alone.Above(v, Backward)) {
			if e.To <= v || e.Via != none && e.Via >= v {
				t.Fatalf("vertex %d has the edge %+v", v, e)
			}
		}
	}
}

func TestAbsurdWeightsDoNotOverflow(t *testing.T) {
	g := make(lists, 12)
	for v := range g[1:] {
		g[v] = []Seed{{uint32(v + 1), NewCost(MaxWeight-1, 1, 1)}}
	}
	h := contract(t, g)
	if cost := Between(h.Label(h.Ranked([]Seed{{}}), Forward), h.Label(h.Ranked([]Seed{{Vertex: 11}}), Backward)); cost != Unreachable {
		t.Errorf("got %v", cost)
	}
}

func TestContractionStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	rounds := 0
	_, err := Contract(ctx, randomGraph(rand.New(rand.NewPCG(1, 1)), 500), func(float64) { rounds++; cancel() })
	if !errors.Is(err, context.Canceled) || rounds != 1 {
		t.Errorf("got %v after %d rounds", err, rounds)
	}
}

// In a grid of equal blocks nearly every path has an equal. If those did not count as witnesses, the shortcuts would swamp it.
func TestAnEvenGridNeedsFewShortcuts(t *testing.T) {
	const side = 30
	g := make(lists, side*side)
	for v := range g {
		for _, to := range []int{v + 1, v + side} {
			if to < len(g) && (to != v+1 || to%side != 0) {
				g[v], g[to] = append(g[v], Seed{uint32(to), NewCost(1, 1, 1)}), append(g[to], Seed{uint32(v), NewCost(1, 1, 1)})
			}
		}
	}
	if edges := len(contract(t, g).Edges); edges > 12*len(g) {
		t.Errorf("%d edges for %d vertices", edges, len(g))
	}
}
