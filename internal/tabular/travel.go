package tabular

import (
	"github.com/kervan-vrp/kervan/internal/sheet"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// stop is what the matrices need to know of a depot or an order.
type stop struct {
	// label is its location or, without one, its id.
	label string
	// located holds the location's cell, which is read once it is known whether the matrices have labels.
	located *record
}

func newStop(row *record, id string) stop {
	location := row.cell("location")
	if location.Text == "" {
		return stop{label: id}
	}
	return stop{location.Text, &record{row.table, sheet.Row{Number: row.Number, Cells: []sheet.Cell{location}}}}
}

// readMatrices reads either or both, and gives each stop its row. It returns false after a fault.
func (r *problemReader) readMatrices(distances, durations Source) bool {
	var labels []string
	rowOf, anyLocated := map[string]int{}, false
	for _, s := range r.stops {
		if _, seen := rowOf[s.label]; !seen && s.label != "" {
			rowOf[s.label], labels = len(labels), append(labels, s.label)
		}
		anyLocated = anyLocated || s.located != nil
	}
	before := r.faultCount
	var labelled, bare bool
	read := func(source Source, key string) *models.Matrix {
		if source == nil {
			return nil
		}
		m := r.openMatrix(source, labels, key == "durations")
		if m == nil {
			return nil
		}
		labelled, bare = labelled || m.labelled(), bare || !m.labelled()
		if anyLocated && labelled && bare {
			r.fail(m.place(0), "with a location column, either both matrices have labels or neither has")
		}
		r.settings[key] = m.place(0)
		return m.read()
	}
	travel := &r.p.Travel
	travel.Distances, travel.Durations = read(distances, "distances"), read(durations, "durations")
	if r.faultCount > before {
		travel.Distances, travel.Durations = nil, nil
		return false
	}
	for i, s := range r.stops {
		switch {
		case labelled && (anyLocated || len(labels) < len(r.stops)):
			r.placeOf(i).Location = new(rowOf[s.label])
		case s.located != nil:
			r.placeOf(i).Location = s.located.integer("location")
		}
	}
	return true
}

func (r *problemReader) placeOf(stop int) *models.Place {
	if stop < len(r.p.Depots) {
		return &r.p.Depots[stop].Place
	}
	return &r.p.Orders[stop-len(r.p.Depots)].Place
}
