package web_test

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/kervan-vrp/kervan/internal/ui/web"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// tuesday has something for every panel: three routes, of which one waits and one is open,
// an order split between two of them, and one that no vehicle can serve.
func tuesday(t testing.TB, place func(lat, lon float64) models.Place, travel models.Travel) (*models.Problem, *models.Plan) {
	t.Helper()
	order := func(id string, lat, lon, pallets float64, windows ...models.Window) models.Order {
		return models.Order{ID: id, Place: place(lat, lon), Demand: []float64{pallets, 100 * pallets}, Service: 15, Windows: windows}
	}
	shift := &models.Window{Start: 300, End: 900}
	p := &models.Problem{
		Name: "tuesday", SplitDeliveries: true, Travel: travel,
		Depots: []models.Depot{{ID: "dc", Place: place(38.43, 27.24)}},
		VehicleTypes: []models.VehicleType{
			{ID: "truck", Count: new(2), Capacity: []float64{10, 2000}, FixedCost: 100, CostPerHour: 20, Shift: shift},
			{ID: "van", Count: new(3), Capacity: []float64{4, 500}, FixedCost: 40, Open: true, Shift: shift},
		},
		Orders: []models.Order{
			order("Bornova", 38.47, 27.22, 3, models.Window{Start: 360, End: 390}),
			order("Karşıyaka", 38.46, 27.11, 2, models.Window{Start: 540, End: math.Inf(1)}),
			order("Konak", 38.41, 27.13, 9),
			order("Buca", 38.38, 27.18, 4),
			order("Kemalpaşa", 38.42, 27.41, 3),
			order("Urla", 38.32, 27.02, 1),
		},
	}
	p.Orders[0].Meta = json.RawMessage(`{"address": "12 Market Street", "barcode": 86900000000000000001}`)
	p.Orders[5].Skills = []string{"chilled"}
	plan := &models.Plan{
		Routes: []models.Route{
			{VehicleType: "truck", Stops: []models.Stop{{Order: "Bornova"}, {Order: "Karşıyaka"}, {Order: "Konak", Quantity: []float64{5}}}},
			{VehicleType: "truck", Stops: []models.Stop{{Order: "Konak", Quantity: []float64{4}}, {Order: "Buca"}}},
			{VehicleType: "van", Stops: []models.Stop{{Order: "Kemalpaşa"}}},
		},
		Unassigned: []models.Unassigned{{Order: "Urla", Quantity: []float64{1, 100}, Reason: models.NoSkill, Message: "No vehicle has the skill chilled."}},
		Stages:     []models.Stage{{Name: "quick", Cost: 500, Seconds: 0.1}, {Name: "search", Cost: 450, Seconds: 1.9}},
		History:    []models.Sample{{Seconds: 0.1, Cost: 500, Stage: "quick"}, {Seconds: 1, Cost: 470, Stage: "search"}, {Seconds: 2, Cost: 450, Stage: "search"}},
		Clusters:   [][]string{{"Bornova", "Karşıyaka", "Konak"}, {"Buca", "Kemalpaşa"}},
		Fleets:     []models.FleetOption{{Vehicles: 3, FixedCost: 240, Accepted: true}, {Vehicles: 4, FixedCost: 220, Lambda: 0.5}},
	}
	schedule(t, p, plan)
	return p, plan
}

func schedule(t testing.TB, p *models.Problem, plan *models.Plan) {
	t.Helper()
	if err := models.Schedule(p, plan); err != nil {
		t.Fatal(err)
	}
}

func render(t testing.TB, p *models.Problem, plan *models.Plan) []byte {
	t.Helper()
	var html bytes.Buffer
	if err := web.Report(&html, p, plan, nil); err != nil {
		t.Fatal(err)
	}
	return html.Bytes()
}

func writeFile(t testing.TB, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// openReport opens a report from disk, as its reader would.
func openReport(t testing.TB, p *models.Problem, plan *models.Plan) *tab {
	t.Helper()
	url := "file://" + writeFile(t, "plan.html", render(t, p, plan))
	page := openTab(t, url)
	page.do(chromedp.Navigate(url))
	return page
}

func openTuesday(t testing.TB) *tab {
	t.Helper()
	p, plan := tuesday(t, models.LatLon, models.Travel{})
	return openReport(t, p, plan)
}
