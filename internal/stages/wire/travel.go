package wire

import (
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/roads/geo"
	"github.com/kervan-vrp/kervan/internal/roads/legs"
	"github.com/kervan-vrp/kervan/pkg/models"
	pb "github.com/kervan-vrp/kervan/proto"
)

func encodeTravel(t instance.Travel) *pb.Travel {
	t = t.Compact()
	m := &pb.Travel{
		Metric: t.Ruler.Metric, Rounding: t.Ruler.Rounding,
		Speed: t.Ruler.Speed, Detour: t.Ruler.Detour, Rows: t.Rows,
	}
	if t.Points != nil {
		x, y := make([]float64, len(t.Points)), make([]float64, len(t.Points))
		for i, p := range t.Points {
			x[i], y[i] = p[0], p[1]
		}
		m.X, m.Y, m.Z = column(x), column(y), column(gather(t.Points, func(p *[3]float64) float64 { return p[2] }))
	}
	if t.Roads != nil {
		m.MatrixSize, m.Roads = uint32(t.Roads.Sites()), t.Roads.Append(nil)
	}
	if t.Distances != nil {
		m.MatrixSize, m.Distances = uint32(t.Distances.Size), column(t.Distances.Cells)
	}
	if t.Durations != nil {
		m.MatrixSize, m.Durations = uint32(t.Durations.Size), column(t.Durations.Cells)
	}
	if t.Tolls != nil && t.Rows != nil {
		m.Tolls = column(t.Tolls.Cells)
	}
	return m
}

func (d *Decoder) travel(m *pb.Travel, nodes int) instance.Travel {
	t := instance.Travel{Ruler: d.ruler(m), Rows: m.GetRows()}
	if m.GetX() != nil || t.Rows == nil {
		x, y := d.column(m.GetX(), nodes, finites, "points"), d.column(m.GetY(), nodes, finites, "points")
		z := d.sparse(m.GetZ(), nodes, finites, "points")
		t.Points = make([][3]float64, len(x))
		for i := range x {
			t.Points[i] = [3]float64{x[i], Entry(y, i), Entry(z, i)}
		}
	}
	if t.Rows == nil {
		return t
	}
	size := int(m.GetMatrixSize())
	d.Require(len(t.Rows) == nodes && size <= nodes && slices.Min(t.Rows) >= 0 && int(slices.Max(t.Rows)) < size, "matrix rows")
	if len(m.GetRoads()) > 0 {
		var err error
		t.Roads, err = legs.DecodeNetwork(m.GetRoads())
		d.Require(err == nil && t.Roads.Sites() == size && t.Points != nil, "roads")
		return t
	}
	if m.GetDistances() != nil || m.GetDurations() == nil {
		t.Distances = &models.Matrix{Size: size, Cells: d.column(m.GetDistances(), size*size, limits, "distances")}
	}
	if m.GetDurations() != nil {
		t.Durations = &models.Matrix{Size: size, Cells: d.column(m.GetDurations(), size*size, limits, "durations")}
	}
	if m.GetTolls() != nil {
		t.Tolls = &models.Matrix{Size: size, Cells: d.column(m.GetTolls(), size*size, limits, "tolls")}
	}
	return t
}

func (d *Decoder) ruler(m *pb.Travel) geo.Ruler {
	r := geo.Ruler{Metric: m.GetMetric(), Rounding: m.GetRounding(), Speed: m.GetSpeed(), Detour: m.GetDetour()}
	d.Require(r.Known(), "metric or rounding")
	d.Within(positives, "speed or detour", r.Speed, r.Detour)
	return r
}
