package pipeline

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	pb "github.com/kervan-vrp/kervan/proto"
)

// wireVersion is the version of tasks, results and saved states.
const wireVersion = 1

func checkVersion(version uint32) error {
	if version != wireVersion {
		return fmt.Errorf("its format has version %d, and this release reads version %d", version, wireVersion)
	}
	return nil
}

// column packs numbers, in half the room if that loses nothing.
func column(values []float64) *pb.Column {
	if values == nil {
		return nil
	}
	if slices.ContainsFunc(values, func(v float64) bool { return float64(float32(v)) != v }) {
		return &pb.Column{Doubles: values}
	}
	return &pb.Column{Singles: convert[float32](values)}
}

// gather returns one field of every item, or nil if that field is zero in all.
func gather[Item any, Field comparable](items []Item, field func(*Item) Field) []Field {
	var values []Field
	var zero Field
	for i := range items {
		if value := field(&items[i]); value != zero {
			if values == nil {
				values = make([]Field, len(items))
			}
			values[i] = value
		}
	}
	return values
}

type number interface {
	int | uint32 | float32 | float64
}

func convert[To, From number](values []From) []To {
	converted := make([]To, len(values))
	for i, v := range values {
		converted[i] = To(v)
	}
	return converted
}

func encodeTable(rows [][]int) []*pb.Numbers {
	encoded := make([]*pb.Numbers, len(rows))
	for i, row := range rows {
		encoded[i] = &pb.Numbers{Values: convert[uint32](row)}
	}
	return encoded
}

// span is the closed range that a decoded number must lie in.
type span struct{ low, high float64 }

var (
	amounts   = span{0, math.MaxFloat64}
	limits    = span{0, math.Inf(1)}
	positives = span{math.SmallestNonzeroFloat64, math.MaxFloat64}
	finites   = span{-math.MaxFloat64, math.MaxFloat64}
	moments   = span{-math.MaxFloat64, math.Inf(1)}
)

// decoder keeps the first fault in a message, so that decoding reads as a list of fields.
type decoder struct{ err error }

func (d *decoder) require(ok bool, field string) bool {
	if !ok {
		d.err = cmp.Or(d.err, fmt.Errorf("bad %s", field))
	}
	return ok
}

func (d *decoder) within(s span, field string, values ...float64) {
	d.require(!slices.ContainsFunc(values, func(v float64) bool { return !(v >= s.low && v <= s.high) }), field)
}

// column unpacks a column, which must have size entries.
func (d *decoder) column(c *pb.Column, size int, s span, field string) []float64 {
	values := c.GetDoubles()
	if len(values) == 0 {
		values = convert[float64](c.GetSingles())
	}
	d.require(len(values) == size, "length of "+field)
	d.within(s, field, values...)
	return values
}

// sparse is column for one that is left out when all of it is zero.
func (d *decoder) sparse(c *pb.Column, size int, s span, field string) []float64 {
	if c == nil {
		return nil
	}
	return d.column(c, size, s, field)
}

// table unpacks rows of numbers below limit.
func (d *decoder) table(encoded []*pb.Numbers, limit int, field string) [][]int {
	var rows [][]int
	for _, e := range encoded {
		row := convert[int](e.GetValues())
		d.require(len(row) == 0 || slices.Max(row) < limit, field)
		rows = append(rows, row)
	}
	return rows
}

// entry reads a column that may have been left out.
func entry[T any](values []T, i int) (value T) {
	if i < len(values) {
		value = values[i]
	}
	return value
}
