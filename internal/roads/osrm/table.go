package osrm

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/kervan-vrp/kervan/internal/roads/geo"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// table holds travel from some points to others in row order, with +Inf for no road.
type table struct {
	columns     int
	km, minutes []float64
	// snapKm is how far each row's point lies from the road that the server took for it.
	snapKm []float64
}

func newTable(rows, columns int) *table {
	return &table{
		columns: columns,
		km:      make([]float64, rows*columns),
		minutes: make([]float64, rows*columns),
		snapKm:  make([]float64, rows),
	}
}

// paste copies a smaller table in, with its first cell at row and column.
func (t *table) paste(part *table, row, column int) {
	for i := range part.snapKm {
		at, from, to := (row+i)*t.columns+column, i*part.columns, (i+1)*part.columns
		copy(t.km[at:], part.km[from:to])
		copy(t.minutes[at:], part.minutes[from:to])
	}
	// A server may snap a point differently in different requests. The worst case counts.
	for i, km := range part.snapKm {
		t.snapKm[row+i] = max(t.snapKm[row+i], km)
	}
}

// tidy drops the noise of dividing OSRM's tenths of a metre and of a second. Minutes keep a plan's six decimals.
func (t *table) tidy() {
	for i := range t.km {
		t.km[i], t.minutes[i] = math.Round(t.km[i]*1e4)/1e4, math.Round(t.minutes[i]*1e6)/1e6
	}
}

// arranged returns a square table with the given rows of this one, and the same columns.
func (t *table) arranged(rows []int) *table {
	picked := newTable(len(rows), len(rows))
	for i, from := range rows {
		for j, to := range rows {
			picked.km[i*len(rows)+j], picked.minutes[i*len(rows)+j] = t.km[from*t.columns+to], t.minutes[from*t.columns+to]
		}
	}
	return picked
}

func (t *table) matrices() (km, minutes *models.Matrix) {
	return &models.Matrix{Size: t.columns, Cells: t.km}, &models.Matrix{Size: t.columns, Cells: t.minutes}
}

// answer is the table or route service's reply, in metres and seconds.
type answer struct {
	Code      string       `json:"code"`
	Message   string       `json:"message"`
	Distances [][]*float64 `json:"distances"`
	Durations [][]*float64 `json:"durations"`
	Sources   []struct {
		// Location is where the point met the road, as lon, lat. Older servers give no distance to it.
		Location [2]float64 `json:"location"`
	} `json:"sources"`
	Routes []struct {
		Geometry string `json:"geometry"`
		Legs     []struct {
			Annotation struct {
				Distance []float64 `json:"distance"`
			} `json:"annotation"`
		} `json:"legs"`
	} `json:"routes"`
}

func (a *answer) table(from, to []models.Point) (*table, error) {
	if a.Distances == nil {
		return nil, errors.New("the answer has no distances; upgrade the server")
	}
	wrongLength := func(row []*float64) bool { return len(row) != len(to) }
	if len(a.Sources) != len(from) || len(a.Distances) != len(from) || len(a.Durations) != len(from) ||
		slices.ContainsFunc(a.Distances, wrongLength) || slices.ContainsFunc(a.Durations, wrongLength) {
		return nil, fmt.Errorf("the answer is not the %d by %d table that was asked for", len(from), len(to))
	}
	t := newTable(len(from), len(to))
	for i, source := range from {
		snapped := a.Sources[i].Location
		t.snapKm[i] = straightKm(source, models.Point{X: snapped[0], Y: snapped[1]})
		for j, target := range to {
			metres, seconds, cell := a.Distances[i][j], a.Durations[i][j], i*len(to)+j
			switch {
			case source == target:
			case metres == nil || seconds == nil:
				t.km[cell], t.minutes[cell] = math.Inf(1), math.Inf(1)
			case *metres < 0:
				// Some releases give a negative distance between points that are close together.
				t.km[cell], t.minutes[cell] = straightKm(source, target), max(0, *seconds/60)
			default:
				t.km[cell], t.minutes[cell] = *metres/1000, max(0, *seconds/60)
			}
		}
	}
	return t, nil
}

func straightKm(a, b models.Point) float64 {
	globe := geo.Ruler{Metric: geo.GreatCircle, Detour: 1}
	return globe.Distance(globe.Embed(a.X, a.Y), globe.Embed(b.X, b.Y))
}
