package formats

import (
	"cmp"
	"io"

	"github.com/kervan-vrp/kervan/internal/files/words"
	"github.com/kervan-vrp/kervan/pkg/models"
)

func writeJSONPlan(to io.Writer, plan *models.Plan) error {
	return writeJSONObject(to, func(w *jsonWriter) {
		w.field("format_version", models.FormatVersion)
		w.fieldIf(plan.Name != "", "name", plan.Name)
		w.field("status", plan.Status)
		w.field("rounding", cmp.Or(plan.Rounding, models.RoundNone))
		w.fieldIf(plan.SplitDeliveries, "split_deliveries", true)
		c := plan.Cost
		w.field("cost", models.Cost{
			Total: words.Tidy(c.Total), Fixed: words.Tidy(c.Fixed), Distance: words.Tidy(c.Distance),
			Duration: words.Tidy(c.Duration), Skipped: words.Tidy(c.Skipped), Late: words.Tidy(c.Late),
		})
		if plan.LowerBound == nil {
			w.field("lower_bound", nil)
		} else {
			w.field("lower_bound", words.Tidy(*plan.LowerBound))
		}
		w.list("routes", len(plan.Routes), func(i int) { w.nest("{", "}", func() { w.route(&plan.Routes[i]) }) })
		w.list("unassigned", len(plan.Unassigned), func(i int) {
			u := plan.Unassigned[i]
			u.Quantity = append([]float64{}, u.Quantity...)
			w.value(u)
		})
		w.list("stages", len(plan.Stages), func(i int) {
			s := plan.Stages[i]
			s.Cost, s.Seconds = words.Tidy(s.Cost), words.Tidy(s.Seconds)
			w.value(s)
		})
		listIfAny(w, "history", tidyHistory(plan.History))
		listIfAny(w, "clusters", plan.Clusters)
		listIfAny(w, "fleets", plan.Fleets)
		listIfAny(w, "notes", plan.Notes)
		w.fieldIf(len(plan.Meta) > 0, "meta", plan.Meta)
	})
}

func (w *jsonWriter) route(r *models.Route) {
	w.field("vehicle_type", r.VehicleType)
	w.fieldIf(r.Locked != 0, "locked", r.Locked)
	w.field("distance", words.Tidy(r.Distance))
	w.field("cost", words.Tidy(r.Cost))
	w.field("departure", words.Tidy(r.Departure))
	w.field("return", words.Tidy(r.Return))
	w.list("stops", len(r.Stops), func(i int) {
		s := r.Stops[i]
		s.Arrival, s.Start, s.Departure = words.Tidy(s.Arrival), words.Tidy(s.Start), words.Tidy(s.Departure)
		s.Late, s.Pickup, s.Load = words.Tidy(s.Late), words.TidyAll(s.Pickup), words.TidyAll(s.Load)
		w.value(&s)
	})
	w.fieldIf(len(r.Meta) > 0, "meta", r.Meta)
}

func tidyHistory(history []models.Sample) (tidied []models.Sample) {
	for _, s := range history {
		s.Cost, s.Seconds = words.Tidy(s.Cost), words.Tidy(s.Seconds)
		tidied = append(tidied, s)
	}
	return tidied
}

func listIfAny[T any](w *jsonWriter, key string, items []T) {
	if len(items) > 0 {
		w.list(key, len(items), func(i int) { w.value(items[i]) })
	}
}
