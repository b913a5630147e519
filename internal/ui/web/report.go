package web

import (
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"sync"

	"github.com/kervan-vrp/kervan/internal/roads/shape"
	"github.com/kervan-vrp/kervan/pkg/models"
)

var reportPage = sync.OnceValue(func() page { return loadPage("report") })

// PlanView returns what the dashboard draws of a scheduled plan, to be sent as JSON.
func PlanView(p *models.Problem, plan *models.Plan, drawing *shape.Drawing) (any, error) {
	return newView(p, plan, drawing)
}

// Report writes a scheduled plan as one HTML file that works offline. With no drawing, its routes are straight lines.
func Report(w io.Writer, p *models.Problem, plan *models.Plan, drawing *shape.Drawing) error {
	v, err := newView(p, plan, drawing)
	if err != nil {
		return fmt.Errorf("drawing the plan: %w", err)
	}
	// Marshal escapes < and >, so no text of the user's can close the script element.
	data, err := json.Marshal(v)
	if err != nil {
		return fmt.Errorf("drawing the plan: %w", err)
	}
	report := reportPage()
	return report.Execute(w, struct {
		page
		Name string
		Data template.JS
	}{report, v.Name, template.JS(data)})
}
