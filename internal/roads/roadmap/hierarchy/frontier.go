package hierarchy

import "math"

// frontier is the state of a Dijkstra search. Searches here are small, so a hash table that stays in the processor's
// cache serves better than an array over all vertices.
type frontier struct {
	slots []slot
	// A slot is in use if it has the current stamp.
	stamp uint32
	used  int
	heap  []queued
}

type slot struct {
	vertex, stamp uint32
	key           uint64
	time          uint32
	// link is the user's: a parent, or an index.
	link uint32
}

type queued struct {
	key    uint64
	vertex uint32
}

func (f *frontier) reset() {
	if f.slots == nil || f.stamp == math.MaxUint32 {
		f.slots, f.stamp = make([]slot, 256), 0
	}
	f.stamp++
	f.used, f.heap = 0, f.heap[:0]
}

// probe returns the vertex's slot, or the free one where it would go.
func (f *frontier) probe(vertex uint32) *slot {
	mask := uint64(len(f.slots) - 1)
	for i := uint64(vertex) * 0x9e3779b97f4a7c15 >> 32; ; i++ {
		if s := &f.slots[i&mask]; s.stamp != f.stamp || s.vertex == vertex {
			return s
		}
	}
}

// find returns nil for a vertex that was not reached.
func (f *frontier) find(vertex uint32) *slot {
	if s := f.probe(vertex); s.stamp == f.stamp {
		return s
	}
	return nil
}

// reach returns the vertex's slot, which is valid until the next call. A new one is unreachable and has no link.
func (f *frontier) reach(vertex uint32) *slot {
	s := f.probe(vertex)
	if s.stamp == f.stamp {
		return s
	}
	if f.used++; 4*f.used > len(f.slots) {
		f.grow()
		s = f.probe(vertex)
	}
	*s = slot{vertex: vertex, stamp: f.stamp, key: Unreachable.key, link: none}
	return s
}

func (f *frontier) grow() {
	old := f.slots
	f.slots = make([]slot, 2*len(old))
	for _, s := range old {
		if s.stamp == f.stamp {
			*f.probe(s.vertex) = s
		}
	}
}

// push leaves any older entry for the vertex in the heap. Its key tells it from the current one.
func (f *frontier) push(vertex uint32, key uint64) {
	heap := append(f.heap, queued{})
	i := len(heap) - 1
	for ; i > 0 && heap[(i-1)/2].key > key; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i], f.heap = queued{key, vertex}, heap
}

func (f *frontier) pop() queued {
	size := len(f.heap) - 1
	heap, top, last := f.heap, f.heap[0], f.heap[size]
	i := 0
	for child := 1; child < size; child = 2*i + 1 {
		// The keys are below 1<<63, so the difference's sign picks the lesser child without a branch.
		child += int((heap[child+1].key - heap[child].key) >> 63)
		if heap[child].key >= last.key {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i], f.heap = last, heap[:size]
	return top
}
