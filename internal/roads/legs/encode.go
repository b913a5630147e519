package legs

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/hierarchy"
)

// A network is encoded as unsigned varints: the number of vertices, and for each its edges up and its edges down; then
// the number of sites, and for each its exits, entries and lanes. A list is its length, and each item's vertex, weight,
// length and time. Roads add, before that, the map's checksum and the positions. What holds these bytes has their version.

const (
	// itemBytes is the least that an item of a list takes.
	itemBytes = 4
	// mostSeeds is far more than any junction gives a site.
	mostSeeds = 1 << 12
)

var errDamaged = errors.New("the roads are damaged")

// Append adds the network's encoding to b.
func (n *Network) Append(b []byte) []byte {
	b = binary.AppendUvarint(b, uint64(n.vertices()))
	for vertex := range uint32(n.vertices()) {
		for _, d := range directions {
			edges := n.graph.Above(vertex, d)
			b = binary.AppendUvarint(b, uint64(len(edges)))
			for _, edge := range edges {
				b = appendItem(b, edge.To, edge.Cost())
			}
		}
	}
	b = binary.AppendUvarint(b, uint64(n.Sites()))
	for _, site := range n.sites {
		for _, seeds := range [...][]hierarchy.Seed{site.Exits, site.Entries, site.Lanes} {
			b = binary.AppendUvarint(b, uint64(len(seeds)))
			for _, seed := range seeds {
				b = appendItem(b, seed.Vertex, seed.Cost)
			}
		}
	}
	return b
}

func appendItem(b []byte, vertex uint32, cost hierarchy.Cost) []byte {
	for _, number := range [...]uint32{vertex, cost.Weight(), cost.Length(), cost.Time()} {
		b = binary.AppendUvarint(b, uint64(number))
	}
	return b
}

// Append adds the roads' encoding to b.
func (r *Roads) Append(b []byte) []byte {
	b = append(binary.AppendUvarint(b, uint64(len(r.checksum))), r.checksum...)
	b = binary.AppendUvarint(b, uint64(len(r.positions)))
	for _, position := range r.positions {
		for _, degrees := range position {
			b = binary.AppendUvarint(b, math.Float64bits(degrees))
		}
	}
	return r.network.Append(b)
}

// DecodeNetwork trusts nothing, and allocates in proportion to the bytes that it is given.
func DecodeNetwork(encoded []byte) (*Network, error) {
	d := decoder{rest: encoded}
	n := d.network()
	if d.failed {
		return nil, errDamaged
	}
	return n, nil
}

// DecodeRoads is DecodeNetwork for roads.
func DecodeRoads(encoded []byte) (*Roads, error) {
	d := decoder{rest: encoded}
	length := d.count(1)
	checksum := string(d.rest[:length])
	d.rest = d.rest[length:]
	positions := make([]Position, d.count(2))
	for i := range positions {
		for axis := range positions[i] {
			positions[i][axis] = math.Float64frombits(d.number(math.MaxUint64))
		}
	}
	n := d.network()
	if d.failed || n.Sites() != len(positions) {
		return nil, errDamaged
	}
	return NewRoads(n, checksum, positions), nil
}

// decoder gives zeros after its first failure.
type decoder struct {
	rest   []byte
	failed bool
}

func (d *decoder) fail() { d.rest, d.failed = nil, true }

func (d *decoder) number(most uint64) uint64 {
	number, size := binary.Uvarint(d.rest)
	if size <= 0 || number > most {
		d.fail()
		return 0
	}
	d.rest = d.rest[size:]
	return number
}

// count reads a number of things, each of which takes so many bytes or more.
func (d *decoder) count(bytes int) int {
	count := int(d.number(math.MaxInt32))
	if count*bytes > len(d.rest) {
		d.fail()
		return 0
	}
	return count
}

func (d *decoder) network() *Network {
	n, vertices := &Network{graph: hierarchy.Hierarchy{First: []uint32{0}}}, d.count(2)
	for list := range 2 * vertices {
		for range d.count(itemBytes) {
			to, cost := d.item(list/2+1, vertices)
			n.graph.Edges = append(n.graph.Edges, hierarchy.Edge{To: to, Weight: cost.Weight(), Length: cost.Length(), Time: cost.Time()})
		}
		n.graph.First = append(n.graph.First, uint32(len(n.graph.Edges)))
	}
	n.sites = make([]Site, d.count(3))
	for i := range n.sites {
		n.sites[i] = Site{d.seeds(vertices), d.seeds(vertices), d.seeds(math.MaxInt)}
	}
	if len(d.rest) > 0 {
		d.fail()
	}
	return n
}

func (d *decoder) seeds(limit int) []hierarchy.Seed {
	count := d.count(itemBytes)
	if count > mostSeeds {
		d.fail()
		return nil
	}
	seeds := make([]hierarchy.Seed, count)
	for i := range seeds {
		seeds[i].Vertex, seeds[i].Cost = d.item(0, limit)
	}
	return seeds
}

// item reads a vertex, which must be from least up to limit, and a cost.
func (d *decoder) item(least, limit int) (uint32, hierarchy.Cost) {
	vertex := d.number(math.MaxUint32)
	if int(vertex) < least || int(vertex) >= limit {
		d.fail()
	}
	weight, length, time := d.number(math.MaxInt32), d.number(math.MaxUint32), d.number(math.MaxUint32)
	return uint32(vertex), hierarchy.NewCost(uint32(weight), uint32(length), uint32(time))
}
