package legs_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/kervan-vrp/kervan/internal/roads/legs"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/hierarchy"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
)

// scattered puts places in a town with one-way streets and restrictions: some on junctions, and many on one street.
func scattered(t testing.TB, seed uint64, side, count int) (*roadmap.Router, []*roadmap.Place, *legs.Network) {
	m, err := roadmap.Open(t.Context(), maptest.Town(seed, side).File(t), roadmap.Options{})
	if err != nil {
		t.Fatal(err)
	}
	router, err := m.Router(t.Context(), roadmap.Profile{Lorry: seed%2 == 1})
	if err != nil {
		t.Fatal(err)
	}
	random, places, sites := rand.New(rand.NewPCG(seed, 0)), make([]*roadmap.Place, count), make([]legs.Site, count)
	for i := range places {
		row, column := float64(side)*random.Float64(), float64(side)*random.Float64()
		switch i % 5 {
		case 0:
			row, column = math.Floor(row), math.Floor(column)
		case 1:
			row, column = 2, 2+random.Float64()
		}
		places[i] = router.Snap(maptest.At(row, column))
		sites[i] = legs.Site{Exits: router.Exits(places[i]), Entries: router.Entries(places[i])}
		for _, spot := range places[i].Spots() {
			sites[i].Lanes = append(sites[i].Lanes, hierarchy.Seed{Vertex: spot.Arc, Cost: spot.Offset})
		}
	}
	return router, places, legs.Extract(router.Hierarchy(), sites)
}

func TestEveryLegIsTheRouters(t *testing.T) {
	for seed := range uint64(6) {
		router, places, whole := scattered(t, seed, 10, 60)
		picked := []int32{41, 3, 59, 6, 11, 0, 16, 22}
		part, err := legs.DecodeNetwork(whole.Between(picked).Append(nil))
		if err != nil || part.Vertices() >= whole.Vertices() {
			t.Fatalf("seed %d: a part of %d vertices gave %v", seed, whole.Vertices(), err)
		}
		unlabelled := whole.Between(picked)
		unlabelled.LabelFew()
		for _, n := range []*legs.Network{whole, part, unlabelled} {
			place := func(site int) *roadmap.Place {
				if n == whole {
					return places[site]
				}
				return places[picked[site]]
			}
			kms, times := n.Table()
			for cell := range kms {
				from, to := cell/n.Sites(), cell%n.Sites()
				want := router.Leg(place(from), place(to))
				if km, minutes := n.Leg(from, to); km != want.Km() || minutes != want.Minutes() || kms[cell] != km || times[cell] != minutes {
					t.Fatalf("seed %d, %d to %d: %v km and %v minutes, in the table %v and %v, want %+v", seed, from, to, km, minutes, kms[cell], times[cell], want)
				}
			}
		}
	}
}

func TestSitesThatNothingJoinsHaveNoRoad(t *testing.T) {
	at := func(vertex uint32) legs.Site {
		seeds := []hierarchy.Seed{{Vertex: vertex}}
		return legs.Site{Exits: seeds, Entries: seeds, Lanes: seeds}
	}
	n := legs.Extract(&hierarchy.Hierarchy{First: make([]uint32, 5)}, []legs.Site{at(0), at(1)})
	table, _ := n.Table()
	if km, minutes := n.Leg(0, 1); !math.IsInf(km, 1) || !math.IsInf(minutes, 1) || table[2] != km || table[3] != 0 {
		t.Errorf("the leg is %v km and %v minutes, and the table %v", km, minutes, table)
	}
}

func TestDamagedRoadsAreRefusedOrSafeToUse(t *testing.T) {
	_, _, network := scattered(t, 1, 4, 3)
	encoded := legs.NewRoads(network, "checksum", []legs.Position{{1, 2}, {3, 4}, {-5, 6}}).Append(nil)
	roads, err := legs.DecodeRoads(encoded)
	if err != nil {
		t.Fatal(err)
	}
	if site, known := roads.Site(-5, 6); site != 2 || !known || roads.Map() != "checksum" || !bytes.Equal(roads.Append(nil), encoded) {
		t.Errorf("the roads came back as %+v", roads)
	}
	for i := range encoded {
		if _, err := legs.DecodeRoads(encoded[:i]); err == nil {
			t.Fatalf("the first %d bytes passed for the whole", i)
		}
		for _, flip := range []byte{0x01, 0x7f, 0x80} {
			damaged := bytes.Clone(encoded)
			damaged[i] ^= flip
			if roads, err := legs.DecodeRoads(damaged); err == nil {
				table, _ := roads.Network().Between([]int32{2, 0}).Table()
				if km, _ := roads.Network().Leg(0, 2); !(km >= 0 && table[1] >= 0) {
					t.Fatalf("with byte %d damaged, legs are %v and %v", i, km, table)
				}
			}
		}
	}
}

func TestATableInBlocksIsTheSame(t *testing.T) {
	_, _, n := scattered(t, 2, 10, 60)
	km, minutes := n.Table()
	for _, room := range []int64{1, 500} {
		if gotKm, gotMinutes := n.TableWithin(room); !slices.Equal(gotKm, km) || !slices.Equal(gotMinutes, minutes) {
			t.Errorf("the table differs with room for %d hubs", room)
		}
	}
}

func TestEverySiteOfACrowdedTownIsLabelled(t *testing.T) {
	_, _, n := scattered(t, 2, 20, 5000)
	n.Leg(0, 1)
	if sites, _ := n.Labelled(); sites != n.Sites() {
		t.Errorf("%d sites of %d are labelled", sites, n.Sites())
	}
}

func TestTheLabelsOfAChainStayInProportion(t *testing.T) {
	const length = 4000
	chain, sites := hierarchy.Hierarchy{First: []uint32{0}}, make([]legs.Site, length)
	for vertex := range uint32(length) {
		for range 2 {
			if vertex+1 < length {
				chain.Edges = append(chain.Edges, hierarchy.Edge{To: vertex + 1, Weight: 1, Length: 10_000})
			}
			chain.First = append(chain.First, uint32(len(chain.Edges)))
		}
		seeds := []hierarchy.Seed{{Vertex: vertex}}
		sites[vertex] = legs.Site{Exits: seeds, Entries: seeds}
	}
	n := legs.Extract(&chain, sites)
	if km, _ := n.Leg(length-1, length/2); km != length/2-1 {
		t.Errorf("the leg is %v km", km)
	}
	reserved, counted := legs.Expansion*int64(len(n.Append(nil))), legs.NewRoads(n, "", nil).Memory()
	// Each core may finish the site that it has begun.
	if _, bytes := n.Labelled(); bytes > min(reserved, counted)+int64(runtime.GOMAXPROCS(0))*2*16*length {
		t.Errorf("the labels take %d bytes, with %d reserved for the upload and %d counted for the job", bytes, reserved, counted)
	}
}

// BenchmarkGroup is what a worker does for a group of the search's usual size.
func BenchmarkGroup(b *testing.B) {
	_, _, network := scattered(b, 2, 40, 250)
	encoded := network.Append(nil)
	for b.Loop() {
		n, err := legs.DecodeNetwork(encoded)
		if err != nil {
			b.Fatal(err)
		}
		n.Table()
	}
	b.ReportMetric(float64(len(encoded)), "bytes")
}
