// Package maptest makes OpenStreetMap extracts for tests and benchmarks.
package maptest

import (
	"os"
	"path/filepath"
	"testing"
)

// Map is an extract in the making. An element's id is its index plus one, and a tag is "key=value".
type Map struct {
	Nodes        []Node
	Ways         []Way
	Restrictions []Restriction
}

// Node is a point of a way.
type Node struct {
	Lat, Lon float64
	Tags     []string
}

// Way is a road.
type Way struct {
	Nodes []int64
	Tags  []string
}

// Restriction is a turn restriction, through ViaWays if there are any and else through ViaNode.
type Restriction struct {
	From, ViaNode, To int64
	ViaWays           []int64
	Tags              []string
}

// Node adds a node and returns its id.
func (m *Map) Node(lat, lon float64, tags ...string) int64 {
	m.Nodes = append(m.Nodes, Node{lat, lon, tags})
	return int64(len(m.Nodes))
}

// Way adds a way and returns its id.
func (m *Map) Way(nodes []int64, tags ...string) int64 {
	m.Ways = append(m.Ways, Way{nodes, tags})
	return int64(len(m.Ways))
}

// Restrict adds a turn restriction at a node.
func (m *Map) Restrict(fromWay, viaNode, toWay int64, tags ...string) {
	m.Restrictions = append(m.Restrictions, Restriction{From: fromWay, ViaNode: viaNode, To: toWay, Tags: tags})
}

// RestrictVia adds a turn restriction that runs along ways.
func (m *Map) RestrictVia(fromWay int64, viaWays []int64, toWay int64, tags ...string) {
	m.Restrictions = append(m.Restrictions, Restriction{From: fromWay, ViaWays: viaWays, To: toWay, Tags: tags})
}

// File writes the map into a folder that goes with the test, and returns its path.
func (m *Map) File(t testing.TB) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "test.osm.pbf")
	if err := os.WriteFile(path, m.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// At returns the place of a row and column of Grid, and nearly that of Town.
// Rows are 111 m apart and run east; columns are 87 m apart and run north.
func At(row, column float64) (lat, lon float64) { return 38.4 + row/1000, 27.1 + column/1000 }

// Grid returns two-way residential streets, a way to each block. A junction's id is row*columns + column + 1.
func Grid(rows, columns int) *Map {
	m := new(Map)
	for row := range rows {
		for column := range columns {
			id := m.Node(At(float64(row), float64(column)))
			if column > 0 {
				m.Way([]int64{id - 1, id}, "highway=residential")
			}
			if row > 0 {
				m.Way([]int64{id - int64(columns), id}, "highway=residential")
			}
		}
	}
	return m
}
