package network

import (
	"cmp"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/extract"
)

// maxRestrictionArcs is far more than a real restriction spans, or has members. A larger one is left out.
const maxRestrictionArcs = 64

// trail is a sequence of arcs, four bytes to each, in a form that can key a map.
type trail string

func (t trail) then(arc uint32) trail { return t + trail(binary.BigEndian.AppendUint32(nil, arc)) }

func (t trail) last() uint32 { return binary.BigEndian.Uint32([]byte(t[len(t)-4:])) }

// forbidden matches a route against all the trails that it must not contain, as Aho and Corasick match words.
// A route's state is the longest of its endings that begins such a trail.
type forbidden struct {
	trails map[trail]bool
	// starts has the first arcs of the trails, and vertices the copy for each longer beginning.
	starts   map[uint32]bool
	vertices map[trail]uint32
	// copies has the beginnings, in the order of their vertices.
	copies []trail
}

func (f *forbidden) add(arcs []uint32, last uint32) {
	var t trail
	for i, arc := range arcs {
		if t = t.then(arc); i > 0 {
			f.vertices[t] = 0
		}
	}
	f.starts[arcs[0]], f.trails[t.then(last)] = true, true
}

// follow returns the vertex that a route reaches by turning into an arc, if it may.
func (f *forbidden) follow(state trail, arc uint32) (vertex uint32, allowed bool) {
	vertex = arc
	for ending := state.then(arc); len(ending) > 4; ending = ending[4:] {
		if f.trails[ending] {
			return 0, false
		}
		if longest, begins := f.vertices[ending]; begins && vertex == arc {
			vertex = longest
		}
	}
	return vertex, true
}

// traceRestrictions turns each restriction into forbidden trails. It leaves out one whose ways do not join end to end,
// or cannot be driven by this vehicle.
func (b *builder) traceRestrictions() error {
	b.forbidden = &forbidden{trails: map[trail]bool{}, starts: map[uint32]bool{}, vertices: map[trail]uint32{}}
	ways := b.restrictedWays()
	for _, r := range b.roads.Restrictions {
		if len(r.From)+len(r.ViaWays)+len(r.To) > maxRestrictionArcs {
			continue
		}
		for _, from := range r.From {
			for _, drive := range ways[from] {
				b.restrict(r, drive[len(drive)-1], ways)
			}
		}
	}
	f := b.forbidden
	f.copies = slices.SortedFunc(maps.Keys(f.vertices), func(s, t trail) int { return cmp.Or(cmp.Compare(s.last(), t.last()), cmp.Compare(s, t)) })
	for i, t := range f.copies {
		f.vertices[t] = b.arcs() + uint32(i)
		b.Copies = append(b.Copies, t.last())
	}
	return nil
}

// drives has the arcs of a way from end to end, for each direction that is open.
type drives [][]uint32

func (b *builder) restrictedWays() map[int64]drives {
	segments := map[int64][]uint32{}
	for _, r := range b.roads.Restrictions {
		for _, id := range slices.Concat(r.From, r.ViaWays, r.To) {
			segments[id] = nil
		}
	}
	for s, p := range b.pieces {
		id := b.roads.Ways[p.way].ID
		if list, wanted := segments[id]; wanted {
			segments[id] = append(list, uint32(s))
		}
	}
	ways := map[int64]drives{}
	for id, list := range segments {
		slices.SortStableFunc(list, func(s, t uint32) int { return cmp.Compare(b.pieces[s].first, b.pieces[t].first) })
		along, against := make([]uint32, len(list)), make([]uint32, len(list))
		for i, s := range list {
			along[i], against[len(list)-1-i] = 2*s, 2*s+1
		}
		ways[id] = slices.DeleteFunc(drives{along, against}, func(arcs []uint32) bool { return len(arcs) == 0 || !b.open(arcs[0]) })
	}
	return ways
}

// onward returns the drives that start where an arc ends.
func (b *builder) onward(arc uint32, way drives) drives {
	return slices.DeleteFunc(slices.Clone(way), func(arcs []uint32) bool { return b.Head(arcs[0]^1) != b.Head(arc) })
}

// restrict applies a restriction to those who come by one arc.
func (b *builder) restrict(r extract.Restriction, from uint32, ways map[int64]drives) {
	arcs := b.throughVia(r, from, ways)
	if arcs == nil {
		return
	}
	var named []uint32
	for _, to := range r.To {
		for _, drive := range b.onward(arcs[len(arcs)-1], ways[to]) {
			named = append(named, drive[0])
		}
	}
	if !r.Only || len(named) == 0 {
		for _, arc := range named {
			b.forbidden.add(arcs, arc)
		}
		return
	}
	for i, arc := range arcs {
		allowed := named
		if i+1 < len(arcs) {
			allowed = arcs[i+1 : i+2]
		}
		for _, next := range b.ArcsFrom(b.Head(arc)) {
			if !slices.Contains(allowed, next) {
				b.forbidden.add(arcs[:i+1], next)
			}
		}
	}
}

// throughVia returns the arcs from one up to a restriction's last junction, or nil if it does not lead there.
// The via ways may be listed in any order.
func (b *builder) throughVia(r extract.Restriction, from uint32, ways map[int64]drives) []uint32 {
	if len(r.ViaWays) == 0 && b.nodes[b.Head(from)] != r.ViaNode {
		return nil
	}
	arcs := []uint32{from}
	for left := slices.Clone(r.ViaWays); len(left) > 0; {
		last := arcs[len(arcs)-1]
		i := slices.IndexFunc(left, func(id int64) bool { return len(b.onward(last, ways[id])) > 0 })
		if i < 0 {
			return nil
		}
		if arcs = append(arcs, b.onward(last, ways[left[i]])[0]...); len(arcs) > maxRestrictionArcs {
			return nil
		}
		left = slices.Delete(left, i, i+1)
	}
	return arcs
}
