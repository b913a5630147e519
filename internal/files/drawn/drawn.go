// Package drawn writes a plan with its routes along the roads, in the formats that show a map.
package drawn

import (
	"io"

	"github.com/kervan-vrp/kervan/internal/files/geojson"
	"github.com/kervan-vrp/kervan/internal/roads/shape"
	"github.com/kervan-vrp/kervan/internal/ui/web"
	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// HasMap tells whether a format shows the lines of routes.
func HasMap(f formats.Format) bool { return f == formats.HTML || f == formats.GeoJSON }

// WritePlan is formats.WritePlan. It calls draw only for a format with a map, and takes nil for straight lines.
func WritePlan(w io.Writer, f formats.Format, p *models.Problem, plan *models.Plan, draw func() *shape.Drawing) error {
	switch f {
	case formats.HTML:
		return web.Report(w, p, plan, draw())
	case formats.GeoJSON:
		return geojson.Write(w, p, plan, draw())
	default:
		return formats.WritePlan(w, f, p, plan)
	}
}
