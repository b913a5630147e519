package maptest

import (
	"math/rand/v2"
	"slices"
)

var (
	oddWayTags = []string{
		"oneway=-1", "maxspeed=30", "maxspeed=20 mph", "maxspeed:forward=70", "maxheight=3.2", "maxweight=7.5", "maxwidth=2.2",
		"access=destination", "access=no", "hgv=no", "surface=cobblestone", "lanes=1", "oneway:hgv=yes",
	}
	oddNodeTags = []string{"highway=traffic_signals", "highway=traffic_signals", "barrier=bollard", "barrier=gate", "maxheight=3"}
	mainStreets = []string{"highway=secondary", "highway=tertiary"}
)

// Town returns side × side crossings of crooked streets, some missing. It has far more one-way streets,
// limits, barriers and turn restrictions than a real town, so that they overlap.
func Town(seed uint64, side int) *Map {
	g := newGenerator(seed)
	g.keep, g.oddities, g.restrictions = 0.88, 0.2, 0.4
	g.town(0, 0, side, 1)
	return &g.Map
}

type generator struct {
	Map
	*rand.Rand
	// keep is the share of side streets' blocks that exist, and culsDeSac of those that have a dead end off them.
	keep, culsDeSac float64
	// oddities and restrictions are how many there are to a way.
	oddities, restrictions float64
	// degree counts the roads that leave each node.
	degree []uint8
}

func newGenerator(seed uint64) *generator { return &generator{Rand: rand.New(rand.NewPCG(seed, 17))} }

func (g *generator) chance(p float64) bool { return g.Float64() < p }

func pick[T any](g *generator, from []T) T { return from[g.IntN(len(from))] }

// near adds a node within half of spread of a place.
func (g *generator) near(lat, lon, spread float64) int64 {
	g.degree = append(g.degree, 0)
	return g.Node(lat+spread*(g.Float64()-0.5), lon+spread*(g.Float64()-0.5))
}

// between adds a node near the given share of the line from a to b.
func (g *generator) between(a, b int64, share, spread float64) int64 {
	p, q := g.Nodes[a-1], g.Nodes[b-1]
	return g.near(p.Lat+share*(q.Lat-p.Lat), p.Lon+share*(q.Lon-p.Lon), spread)
}

func (g *generator) road(nodes []int64, tags ...string) {
	for i := range nodes[1:] {
		g.degree[nodes[i]-1]++
		g.degree[nodes[i+1]-1]++
	}
	g.Way(nodes, tags...)
}

// gates are the ends of a town's two central streets.
type gates struct{ west, east, south, north int64 }

// town lays streets north and east from a row and column of At, with crossings a block apart.
func (g *generator) town(row, column float64, side int, block float64) gates {
	firstNode, firstWay := int64(len(g.Nodes)+1), len(g.Ways)
	crossing := func(r, c int) int64 { return firstNode + int64(r*side+c) }
	for i := range side * side {
		lat, lon := At(row+block*float64(i/side), column+block*float64(i%side))
		id := g.near(lat, lon, block/4000)
		if g.chance(g.oddities / 2) {
			g.Nodes[id-1].Tags = []string{pick(g, oddNodeTags)}
		}
	}
	middle := side / 2
	for line := range side {
		var east, north []int64
		for i := range side {
			east, north = append(east, crossing(line, i)), append(north, crossing(i, line))
		}
		class := ""
		if (line-middle)%8 == 0 {
			class = mainStreets[(line-middle)/8&1]
		}
		g.street(east, class, block)
		g.street(north, class, block)
	}
	g.restrictTurns(firstWay)
	return gates{crossing(middle, 0), crossing(middle, side-1), crossing(0, middle), crossing(side-1, middle)}
}

// street joins a line of crossings by ways of one to three blocks. A side street, which has no class, has gaps.
func (g *generator) street(crossings []int64, class string, block float64) {
	nodes := []int64{crossings[0]}
	for i, next := range crossings[1:] {
		gap := class == "" && !g.chance(g.keep)
		if !gap {
			nodes = append(nodes, g.bend(crossings[i], next, block), next)
		}
		if gap || len(nodes) > 6 || i == len(crossings)-2 || g.chance(0.5) {
			if len(nodes) > 1 {
				g.road(nodes, g.streetTags(class)...)
			}
			nodes = []int64{next}
		}
	}
}

// bend adds the node in the middle of a block, and at times a dead end off it.
func (g *generator) bend(a, b int64, block float64) int64 {
	id := g.between(a, b, 0.5, block/5000)
	if g.chance(g.culsDeSac) {
		g.road([]int64{id, g.between(a, b, 0.5, block/1200)}, "highway=service")
	}
	return id
}

func (g *generator) streetTags(class string) []string {
	if class != "" {
		return []string{class}
	}
	tags := []string{"highway=residential"}
	if g.chance(g.oddities) {
		return append(tags, pick(g, oddWayTags))
	}
	if g.chance(0.12) {
		return append(tags, pick(g, []string{"oneway=yes", "oneway=-1"}))
	}
	return tags
}

// restrictTurns puts restrictions on random walks over the ways from index first on.
func (g *generator) restrictTurns(first int) {
	ends := func(way int64) []int64 {
		nodes := g.Ways[way-1].Nodes
		return []int64{nodes[0], nodes[len(nodes)-1]}
	}
	endingAt := map[int64][]int64{}
	for way := int64(first + 1); way <= int64(len(g.Ways)); way++ {
		for _, node := range ends(way) {
			endingAt[node] = append(endingAt[node], way)
		}
	}
	// A second draw makes U-turns rare.
	onward := func(node, from int64) int64 {
		if way := pick(g, endingAt[node]); way != from {
			return way
		}
		return pick(g, endingAt[node])
	}
	for range int(g.restrictions * float64(len(g.Ways)-first)) {
		r := Restriction{From: int64(first + 1 + g.IntN(len(g.Ways)-first)), Tags: g.restrictionTags()}
		r.ViaNode = pick(g, ends(r.From))
		at := r.ViaNode
		r.To = onward(at, r.From)
		for r.To != r.From && !slices.Contains(r.ViaWays, r.To) && g.chance(0.5) {
			r.ViaWays = append(r.ViaWays, r.To)
			at = ends(r.To)[0] + ends(r.To)[1] - at
			r.To = onward(at, r.To)
		}
		g.Restrictions = append(g.Restrictions, r)
	}
}

func (g *generator) restrictionTags() []string {
	return pick(g, [][]string{
		{"restriction=no_left_turn"}, {"restriction=no_right_turn"}, {"restriction=no_straight_on"}, {"restriction=only_straight_on"},
		{"restriction:hgv=no_left_turn"}, {"restriction=no_right_turn", "except=psv;hgv"},
	})
}
