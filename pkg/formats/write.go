package formats

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/kervan-vrp/kervan/internal/files/geojson"
	"github.com/kervan-vrp/kervan/internal/files/tabular"
	"github.com/kervan-vrp/kervan/internal/ui/web"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// Format is a way to write a plan. Its value is the file extension, without the dot.
type Format string

// The formats of a plan.
const (
	JSON    Format = "json"
	CSV     Format = "csv"
	XLSX    Format = "xlsx"
	GeoJSON Format = "geojson"
	HTML    Format = "html"
	Sol     Format = "sol"
)

// FormatOf returns the format that a path's extension picks. The path "-" is JSON.
func FormatOf(path string) (Format, error) {
	if path == "-" {
		return JSON, nil
	}
	f := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if !slices.Contains([]Format{JSON, CSV, XLSX, GeoJSON, HTML, Sol}, f) {
		return "", badInput(path, "", "the extension must be .json, .csv, .xlsx, .geojson, .html or .sol")
	}
	return f, nil
}

// WritePlan writes a scheduled plan for a problem.
func WritePlan(w io.Writer, f Format, p *models.Problem, plan *models.Plan) error {
	switch f {
	case JSON:
		return writeJSONPlan(w, plan)
	case HTML:
		return web.Report(w, p, plan, nil)
	case CSV:
		return tabular.WritePlanCSV(w, p, plan)
	case XLSX:
		return tabular.WritePlanWorkbook(w, p, plan)
	case GeoJSON:
		return geojson.Write(w, p, plan, nil)
	case Sol:
		return writeSol(w, p, plan)
	}
	return badInput("", "", "a plan cannot be written as %.20q", f)
}
