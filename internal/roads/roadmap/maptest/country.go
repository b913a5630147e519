package maptest

import "math"

const (
	// townSpacing is in the rows and columns of At: about 9 km by 7.
	townSpacing      = 80.0
	junctionsPerTown = 700
	largestTownSide  = 150
	motorwaySpacing  = 8
)

// Country returns a network with at least the given number of junctions, which are the dead ends and the nodes where three or
// more roads meet. Towns stand on a lattice, with sizes that follow Zipf's law. Country roads of three classes
// join neighbours, and a motorway with two carriageways passes every eighth row and column of towns.
func Country(seed uint64, junctions int) *Map {
	g := newGenerator(seed)
	g.keep, g.culsDeSac, g.oddities, g.restrictions = 0.66, 0.3, 0.04, 0.01
	columns := int(math.Ceil(math.Sqrt(float64(junctions) / junctionsPerTown)))
	var towns []gates
	eastward, northward := map[int]interchange{}, map[int]interchange{}
	for made := 0; made < junctions; {
		row, column, firstNode := len(towns)/columns, len(towns)%columns, len(g.Nodes)
		town := g.townAt(row, column)
		if column > 0 {
			g.countryRoad(towns[len(towns)-1].east, town.west, row)
		}
		if row > 0 {
			g.countryRoad(towns[len(towns)-columns].north, town.south, column)
		}
		if row%motorwaySpacing == 2 {
			eastward[row] = g.motorway(eastward[row], town.north)
		}
		if column%motorwaySpacing == 2 {
			northward[column] = g.motorway(northward[column], town.east)
		}
		if row%motorwaySpacing == 2 && column%motorwaySpacing == 2 {
			g.link(eastward[row], northward[column][0], northward[column][1])
		}
		towns = append(towns, town)
		for _, degree := range g.degree[firstNode:] {
			if degree == 1 || degree > 2 {
				made++
			}
		}
	}
	return &g.Map
}

func (g *generator) townAt(row, column int) gates {
	side := min(largestTownSide, 8/math.Sqrt(1-g.Float64()))
	block := min(1, 0.85*townSpacing/side)
	margin := func() float64 { return (0.9*townSpacing - side*block) * g.Float64() }
	return g.town(float64(row)*townSpacing+margin(), float64(column)*townSpacing+margin(), int(side), block)
}

// countryRoad joins two towns of a row or column by a winding road, with lanes to farms. A minor one may be missing.
func (g *generator) countryRoad(a, b int64, line int) {
	const bends = 12
	class := [...]string{"highway=primary", "highway=tertiary", "highway=secondary", "highway=tertiary"}[line%4]
	if line%2 == 1 && g.chance(0.2) {
		return
	}
	nodes := []int64{a}
	for i := 1.0; i < bends; i++ {
		bend := g.between(a, b, i/bends, 0.002)
		nodes = append(nodes, bend)
		if g.chance(0.3) {
			g.road([]int64{bend, g.between(a, b, i/bends, 0.01)}, "highway=unclassified")
		}
	}
	g.road(append(nodes, b), class)
}

// interchange is a node on each carriageway of a motorway.
type interchange [2]int64

// motorway goes on from the last interchange, if any, to a new one by a town's gate.
func (g *generator) motorway(last interchange, gate int64) interchange {
	at := g.Nodes[gate-1]
	next := interchange{g.near(at.Lat+0.002, at.Lon+0.002, 0), g.near(at.Lat+0.0023, at.Lon+0.0023, 0)}
	g.link(next, gate)
	if last[0] != 0 {
		g.road([]int64{last[0], g.between(last[0], next[0], 0.5, 0), next[0]}, "highway=motorway", "maxspeed=120")
		g.road([]int64{next[1], g.between(last[1], next[1], 0.5, 0), last[1]}, "highway=motorway", "maxspeed=120")
	}
	return next
}

func (g *generator) link(from interchange, to ...int64) {
	for _, a := range from {
		for _, b := range to {
			g.road([]int64{a, b}, "highway=motorway_link")
		}
	}
}
