package hierarchy

import (
	"context"
	"slices"
	"sync"
)

// cellsPerBatch is enough work to be worth a goroutine.
const cellsPerBatch = 1 << 14

// buckets has the targets' labels sorted by hub, so that a source meets all targets in one pass over its own label.
type buckets struct {
	// index links a hub to its bucket.
	index frontier
	list  []bucket
	// entries have a target's column in place of the hub.
	entries []entry
	rows    [][]Cost
}

type bucket struct {
	start, size     uint32
	least, greatest uint64
}

var bucketPool = sync.Pool{New: func() any { return new(buckets) }}

// Table hands each source's costs to all targets to each, which is called from several goroutines.
// It may change the row, but not keep it. Every cost is the one that Between gives.
func Table(ctx context.Context, from, to []Label, each func(i int, row []Cost)) error {
	b := bucketPool.Get().(*buckets)
	defer bucketPool.Put(b)
	b.fill(to)
	workers := cores()
	for len(b.rows) < workers {
		b.rows = append(b.rows, nil)
	}
	return inParallel(ctx, workers, len(from), 1+cellsPerBatch/(1+len(to)), func(worker, i int) {
		if len(b.rows[worker]) < len(to) {
			b.rows[worker] = make([]Cost, len(to))
		}
		row := b.rows[worker][:len(to)]
		b.scan(from[i], row)
		each(i, row)
	})
}

func (b *buckets) fill(targets []Label) {
	b.index.reset()
	b.list = b.list[:0]
	for _, label := range targets {
		for _, e := range label {
			s := b.index.reach(e.hub)
			if s.link == none {
				s.link, b.list = uint32(len(b.list)), append(b.list, bucket{least: e.key})
			}
			k := &b.list[s.link]
			k.size, k.least, k.greatest = k.size+1, min(k.least, e.key), max(k.greatest, e.key)
		}
	}
	total := uint32(0)
	for i := range b.list {
		k := &b.list[i]
		k.start, k.size, total = total, 0, total+k.size
	}
	b.entries = slices.Grow(b.entries[:0], int(total))[:total]
	for column, label := range targets {
		for _, e := range label {
			k := &b.list[b.index.probe(e.hub).link]
			b.entries[k.start+k.size] = entry{e.key, e.time, uint32(column)}
			k.size++
		}
	}
}

func (b *buckets) scan(source Label, row []Cost) {
	for j := range row {
		row[j] = Unreachable
	}
	// A hub that reaches every target bounds the whole row. Among neighbours, that rules out the many far hubs that they share.
	bound := Unreachable.key
	for _, e := range source {
		if s := b.index.find(e.hub); s != nil && int(b.list[s.link].size) == len(row) {
			bound = min(bound, e.key+b.list[s.link].greatest)
		}
	}
	for _, e := range source {
		if s := b.index.find(e.hub); s != nil && e.key+b.list[s.link].least <= bound {
			k := b.list[s.link]
			improve(row, Cost{e.key, e.time}, b.entries[k.start:k.start+k.size])
		}
	}
}

func improve(row []Cost, toHub Cost, targets []entry) {
	for _, t := range targets {
		if cost := toHub.Plus(Cost{t.key, t.time}); cost.Less(row[t.hub]) {
			row[t.hub] = cost
		}
	}
}
