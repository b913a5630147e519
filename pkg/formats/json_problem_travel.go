package formats

import (
	"math"

	"github.com/kervan-vrp/kervan/internal/files/clock"
	"github.com/kervan-vrp/kervan/pkg/models"
)

var (
	profileKeys = jsonKeys{names: []string{"speed", "detour", "distances", "durations", "costs", "traffic", "drives_as", "height", "width", "weight", "meta"}}
	travelKeys  = jsonKeys{names: append([]string{"speed", "detour", "metric", "profiles"}, profileKeys.names[2:]...)}
	trafficKeys = jsonKeys{required: 3, names: []string{"from", "to", "factor"}}
)

func (r *jsonProblemReader) travel() {
	t := &r.p.Travel
	var own models.Profile
	r.object(travelKeys, func(key string) {
		switch key {
		case "metric":
			t.Metric = oneOf(r.jsonScanner, models.Euclidean, models.GreatCircle, models.TSPLIBCeil, models.TSPLIBAtt, models.TSPLIBGeo)
		case "profiles":
			t.Profiles = named(r.jsonScanner, models.MaxProfiles, r.profile)
		default:
			r.profileKey(&own, key)
		}
	})
	t.Speed, t.Detour, t.Traffic, t.Meta = own.Speed, own.Detour, own.Traffic, own.Meta
	t.Distances, t.Durations, t.Costs, t.RoadVehicle = own.Distances, own.Durations, own.Costs, own.RoadVehicle
}

func (r *jsonProblemReader) profile() (p models.Profile) {
	r.object(profileKeys, func(key string) { r.profileKey(&p, key) })
	return p
}

func (r *jsonProblemReader) profileKey(p *models.Profile, key string) {
	switch key {
	case "speed":
		p.Speed = r.positive()
	case "detour":
		p.Detour = r.positive()
	case "distances":
		p.Distances = r.matrix()
	case "durations":
		p.Durations = r.matrix()
	case "costs":
		p.Costs = r.matrix()
	case "traffic":
		p.Traffic = []models.Traffic{}
		r.list(models.MaxTraffic, func(int) { p.Traffic = append(p.Traffic, r.traffic()) })
	case "drives_as":
		p.DrivesAs = oneOf(r.jsonScanner, models.Car, models.Lorry)
	case "height":
		p.Height = r.positive()
	case "width":
		p.Width = r.positive()
	case "weight":
		p.Weight = r.positive()
	case "meta":
		p.Meta = r.raw()
	}
}

func (r *jsonProblemReader) traffic() models.Traffic {
	var from, to clock.Moment
	var factor float64
	r.object(trafficKeys, func(key string) {
		switch key {
		case "from":
			from = r.time()
		case "to":
			to = r.time()
		case "factor":
			factor = r.number()
		}
	})
	span := clock.Span(from, to)
	return models.Traffic{From: span.Start, To: span.End, Factor: factor}
}

func (r *jsonProblemReader) matrix() *models.Matrix {
	m, start, rows := &models.Matrix{}, r.here(), 0
	cell := func(int) {
		if r.atNumber() || !r.literal("null") {
			m.Cells = append(m.Cells, r.number())
		} else {
			m.Cells = append(m.Cells, math.Inf(1))
		}
	}
	r.list(models.MaxMatrixSize, func(row int) {
		pos, before := r.here(), len(m.Cells)
		rows++
		switch isList := r.list(models.MaxMatrixSize, cell); {
		case !isList:
			r.stopped = true
		case row == 0 && !r.stopped:
			m.Size = len(m.Cells)
			// A cell takes two bytes or more, so a short file cannot claim much memory.
			m.Cells = append(make([]float64, 0, min(m.Size*m.Size, m.Size+(len(r.text)-r.pos)/2)), m.Cells...)
		case len(m.Cells)-before != m.Size:
			r.failAt(pos, "the matrix is not square: this row has %d cells, but the first has %d", len(m.Cells)-before, m.Size)
		}
	})
	if rows != m.Size {
		r.failAt(start, "the matrix is not square: it has %d rows, and the first has %d cells", rows, m.Size)
	}
	return m
}
