// Package extract reads the roads of an OpenStreetMap PBF file, as one profile sees them.
package extract

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/paulmach/osm"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/profile"
)

// maxWayNodes bounds the memory that a file can ask for.
const maxWayNodes = 150_000_000

// ErrNoRoads is the error for a file that gives a vehicle nowhere to drive.
var ErrNoRoads = errors.New("it holds no roads that this vehicle may use; it may be cut off, or filtered to other things")

// Point is a place in units of 1e-7 degrees, as OpenStreetMap keeps it.
type Point struct{ Lat, Lon int32 }

// Missing stands for a node that a way names and the file lacks, as at an extract's edge.
var Missing = Point{math.MinInt32, math.MinInt32}

// Roads are the ways that a vehicle may use. Nodes are numbered from zero, in the order of their ids.
type Roads struct {
	Points []Point
	// Obstacles has the nodes that stop or delay the vehicle.
	Obstacles    map[uint32]profile.Node
	Ways         []Way
	Restrictions []Restriction
}

// Way is a road. Ways with equal rules share them.
type Way struct {
	ID    int64
	Nodes []uint32
	*profile.Way
}

// Restriction forbids the turns from some ways to others, or with Only all other turns. It runs along ViaWays
// if there are any, and else through ViaNode. Ways are given by id, and may be absent.
type Restriction struct {
	From, ViaWays, To []int64
	ViaNode           uint32
	Only              bool
}

type reader struct {
	Roads
	vehicle profile.Vehicle
	rules   map[profile.Way]*profile.Way
	// wayNodes has the node ids of all ways, each of which ends at its entry in wayEnds.
	wayNodes []int64
	wayEnds  []int
	viaNodes []int64
	// ids is sorted, and last is where the latest search of it ended.
	ids  []int64
	last int
}

// Read takes the ways in one pass, and the nodes that they need in a second.
func (f *File) Read(ctx context.Context, vehicle profile.Vehicle, progress func(done float64)) (*Roads, error) {
	r := &reader{vehicle: vehicle, rules: map[profile.Way]*profile.Way{}}
	err := f.with(func(file *os.File) error {
		return (&feed{file: file, blocks: f.blocks, progress: progress}).scan(ctx, r.add)
	})
	if err == nil && r.ids == nil {
		err = ErrNoRoads
	}
	roads := r.Roads // A copy, so that the reader's lists can be freed.
	return &roads, err
}

func (r *reader) add(element osm.Object) error {
	switch e := element.(type) {
	case *osm.Node:
		return r.addNode(e)
	case *osm.Way:
		return r.addWay(e)
	case *osm.Relation:
		r.addRestriction(e)
	}
	return nil
}

func (r *reader) addWay(way *osm.Way) error {
	rules, usable := r.vehicle.Way(way.Tags)
	if !usable || len(way.Nodes) < 2 {
		return nil
	}
	if len(r.wayNodes)+len(way.Nodes) > maxWayNodes {
		return fmt.Errorf("its roads have over %d million points; cut out the region that you need with `osmium extract`", maxWayNodes/1_000_000)
	}
	if r.rules[rules] == nil {
		r.rules[rules] = new(rules)
	}
	for _, node := range way.Nodes {
		r.wayNodes = append(r.wayNodes, int64(node.ID))
	}
	r.Ways = append(r.Ways, Way{ID: int64(way.ID), Way: r.rules[rules]})
	r.wayEnds = append(r.wayEnds, len(r.wayNodes))
	return nil
}

func (r *reader) addRestriction(relation *osm.Relation) {
	only, applies := r.vehicle.Restriction(relation.Tags)
	if !applies {
		return
	}
	restriction := Restriction{Only: only}
	ways := map[string]*[]int64{"from": &restriction.From, "via": &restriction.ViaWays, "to": &restriction.To}
	var via []int64
	for _, member := range relation.Members {
		if list := ways[member.Role]; list != nil && member.Type == osm.TypeWay {
			*list = append(*list, member.Ref)
		} else if member.Role == "via" && member.Type == osm.TypeNode {
			via = append(via, member.Ref)
		}
	}
	if len(restriction.ViaWays) > 0 || len(via) == 1 {
		r.Restrictions = append(r.Restrictions, restriction)
		r.viaNodes = append(r.viaNodes, append(via, 0)[0])
	}
}

func (r *reader) numberNodes() {
	r.ids = slices.Clone(r.wayNodes)
	slices.Sort(r.ids)
	r.ids = slices.Compact(r.ids)
	r.Points, r.Obstacles = slices.Repeat([]Point{Missing}, len(r.ids)), map[uint32]profile.Node{}

	numbers, start := make([]uint32, len(r.wayNodes)), 0
	for i, id := range r.wayNodes {
		numbers[i], _ = r.number(id)
	}
	for i, end := range r.wayEnds {
		r.Ways[i].Nodes, start = numbers[start:end], end
	}
	for i, id := range r.viaNodes {
		r.Restrictions[i].ViaNode, _ = r.number(id)
	}
	r.wayNodes, r.wayEnds = nil, nil
}

// number finds a node, or gives a number that none has. Ids mostly come in order, so it looks beside the last one first.
func (r *reader) number(id int64) (uint32, bool) {
	if next := r.last + 1; next < len(r.ids) && r.ids[r.last] < id && id <= r.ids[next] {
		if id == r.ids[next] {
			r.last = next
		}
	} else {
		at, found := slices.BinarySearch(r.ids, id)
		if r.last = at; !found {
			r.last = max(0, at-1)
		}
	}
	if r.ids[r.last] != id {
		return math.MaxUint32, false
	}
	return uint32(r.last), true
}

func (r *reader) addNode(node *osm.Node) error {
	if len(r.Ways) == 0 {
		return ErrNoRoads
	}
	if r.ids == nil {
		r.numberNodes()
	}
	number, used := r.number(int64(node.ID))
	if !used {
		return nil
	}
	if math.Abs(node.Lat) > 90.000001 || math.Abs(node.Lon) > 180.000001 {
		return fmt.Errorf("it is damaged: node %d lies at %g, %g, which is not on Earth", node.ID, node.Lat, node.Lon)
	}
	r.Points[number] = Point{int32(math.Round(node.Lat * 1e7)), int32(math.Round(node.Lon * 1e7))}
	if rules := r.vehicle.Node(node.Tags); rules != (profile.Node{}) {
		r.Obstacles[number] = rules
	}
	return nil
}
