package legs

import (
	"iter"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/hierarchy"
)

// Labels may grow as sites times vertices, and a network may be an upload. So they have only so much room,
// counted in hubs. A label that does not fit is found again when it is needed.
const (
	hubBytes = 16
	// hubsPerItem is for each edge and seed. Long labels come with many edges: a map's upper levels are dense.
	hubsPerItem = 128
	// leastHubs take 1 MB, and mostHubs 2 GB.
	leastHubs, mostHubs = 1 << 16, 1 << 27
	// samples is the number of sites whose labels tell how long the others are.
	samples = 32
)

// Expansion is how many bytes of labels a byte of an encoded network may come to.
const Expansion = hubsPerItem * hubBytes / itemBytes

// labels are a site's, or zero if there was no room for them.
type labels struct {
	out, into hierarchy.Label
	// lanes has a bit for each of its lanes, which spares most pairs a look at their lists.
	lanes uint64
}

func (l labels) hubs() int64 { return int64(len(l.out) + len(l.into)) }

// room is in proportion to the network's size.
func (n *Network) room() int64 {
	items := int64(len(n.graph.Edges))
	for i := range n.sites {
		items += int64(len(n.sites[i].Exits) + len(n.sites[i].Entries) + len(n.sites[i].Lanes))
	}
	return min(max(hubsPerItem*items, leastHubs), mostHubs)
}

// roomForAll is as much of room as the sites are likely to need, so that Memory need count no more.
func (n *Network) roomForAll() int64 {
	longest, count := int64(0), min(samples, n.Sites())
	for i := range count {
		longest = max(longest, n.label(i*n.Sites()/count).hubs())
	}
	return min(n.room(), (longest+longest/4)*int64(n.Sites()))
}

func (n *Network) label(site int) labels {
	s := &n.sites[site]
	l := labels{out: n.graph.Label(s.Exits, hierarchy.Forward), into: n.graph.Label(s.Entries, hierarchy.Backward)}
	for _, lane := range s.Lanes {
		l.lanes |= 1 << (lane.Vertex % 64)
	}
	return l
}

func (n *Network) labelAll(room int64) {
	n.labels = make([]labels, n.Sites())
	var taken, hubs atomic.Int64
	var group sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		group.Go(func() {
			for site := int(taken.Add(1) - 1); site < n.Sites() && hubs.Load() < room; site = int(taken.Add(1) - 1) {
				n.labels[site] = n.label(site)
				hubs.Add(n.labels[site].hubs())
			}
		})
	}
	group.Wait()
}

// block has the labels of the sites from first on.
type block struct {
	first       int
	outs, intos []hierarchy.Label
	lanes       []uint64
}

// blocks labels all sites in turn, and ends a block when it has filled room.
func (n *Network) blocks(room int64) iter.Seq[block] {
	return func(yield func(block) bool) {
		b, hubs := block{}, int64(0)
		for site := range n.Sites() {
			l := n.label(site)
			b.outs, b.intos, b.lanes = append(b.outs, l.out), append(b.intos, l.into), append(b.lanes, l.lanes)
			if hubs += l.hubs(); hubs < room && site+1 < n.Sites() {
				continue
			}
			if !yield(b) {
				return
			}
			b, hubs = block{first: site + 1}, 0
		}
	}
}
