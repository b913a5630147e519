package web_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/kervan-vrp/kervan/internal/ui/web"
	"github.com/kervan-vrp/kervan/pkg/models"
)

func TestReportShowsEveryPanel(t *testing.T) {
	p, plan := tuesday(t, models.LatLon, models.Travel{})
	page := openReport(t, p, plan)

	page.wantTexts(".status", "not served in full")
	page.wantTexts(".figure", fmt.Sprintf("%.2f", plan.Cost.Total), "3 of 5 available", "5 of 6 · 1 split", "km", "waiting", "shortest", "emptiest 75%")
	page.wantTexts(".routes .row", "Route 1 truck", "Route 2 truck", "Route 3 van")
	page.wantOnMap(".routes .swatch", 3)
	page.wantOnMap(".map .key.split, .map .key.unserved", 2)
	page.wantTexts(".unserved .row", "Urla 1 / 100 not delivered Missing skill No vehicle has the skill chilled.")
	page.wantCount(".timeline .track .service", 6)
	page.wantCount(".timeline .track .thread", 2)
	page.wantCount(".timeline .track .wait", 1)
	page.wantTexts(".loads .row", "100% 10 of 10 50% 1,000 of 2,000", "80% 8 of 10", "75% 3 of 4")
	trucks := plan.Routes[0].Distance + plan.Routes[1].Distance
	page.wantTexts(".costs tbody tr",
		fmt.Sprintf("truck 2 of 2 200.00 %.2f %.2f", trucks, plan.Cost.Duration),
		fmt.Sprintf("van 1 of 3 40.00 %.2f 0.00 %.2f", plan.Routes[2].Distance, plan.Routes[2].Cost))
	page.wantTexts(".progress tbody tr", "Quick 0.1 s 500.00", "Search 1.9 s 450.00 −10.00%")
	page.wantCount(".progress .dot", 2)
	page.wantTexts(".fleets tbody tr", "3 vehicles accepted 240.00", "4 vehicles 220.00 0.50")
	page.wantFitOnPhone()
}

func TestPickingARouteFiltersTheTimeline(t *testing.T) {
	page := openTuesday(t)
	page.wantTexts(".timeline .vehicle", "Route 1", "Route 2", "Route 3")

	page.click(".routes .row:nth-child(2)")
	page.wantTexts(".timeline .vehicle", "Route 2")
	page.wantTexts(".timeline .stop", "Konak", "Buca")
	page.wantTexts(".loads .row", "Route 2")
	page.wantTexts(".routes .stop", "Konak split", "Buca")
	page.wantOnMap(".picked .swatch", 1)

	page.click(".picked .button")
	page.wantTexts(".timeline .vehicle", "Route 1", "Route 2", "Route 3")

	page.enter(".routes input", "KARSIYAKA")
	page.wantTexts(".routes .row", "Route 1")
	page.enter(".routes input", "konak")
	page.wantTexts(".routes .row", "Route 1", "Route 2")
}

func TestReportWithOnlyAMatrixShowsAllButTheMap(t *testing.T) {
	matrix := &models.Matrix{Size: 7, Cells: slices.Repeat([]float64{10}, 49)}
	p, plan := tuesday(t, func(_, _ float64) models.Place { return models.Place{} }, models.Travel{Distances: matrix})
	page := openReport(t, p, plan)
	page.wantTexts(".card h2", "Routes", "Unserved", "Timeline", "Load", "Costs", "Cost over time", "fixed cost")
	page.wantCount(".map, .unserved .button", 0)
	page.click(".timeline .vehicle")
	page.wantTexts(".timeline .stop", "Bornova", "Karşıyaka", "Konak")
	page.wantCount(".timeline .stop .window", 2)
}

func TestReportOfAPlanWithNoRoutesListsEveryOrder(t *testing.T) {
	p, _ := tuesday(t, models.LatLon, models.Travel{})
	page := openReport(t, p, &models.Plan{Status: models.Partial})
	page.wantTexts(".status", "breaks the problem’s rules")
	page.wantTexts(".card h2", "Routes", "Unserved", "Costs")
	page.wantTexts(".unserved .tag", slices.Repeat([]string{"Not in the plan"}, len(p.Orders))...)
	if text := page.texts("body")[0]; strings.Contains(text, "NaN") || strings.Contains(text, "∞") {
		t.Errorf("the page shows a number that is none: %s", text)
	}
}

func TestEachRoutePrintsAsADriversSheet(t *testing.T) {
	page := openTuesday(t)
	// The sheets last only as long as the printing, so they are read while it goes on.
	eval[bool](page, `addEventListener("beforeprint", () => {
		window.sheets = [...document.querySelectorAll(".sheet")].map((sheet) => sheet.textContent);
	}); window.print = () => {}; true`)
	printed := func() (sheets []string, pages int) {
		pdf, err := chromedp.Run(page.ctx, chromedp.PrintToPDF())
		page.must(err)
		return eval[[]string](page, "sheets"), bytes.Count(pdf, []byte("/Type /Page\n"))
	}

	page.click("#actions .primary")
	sheets, pages := printed()
	if len(sheets) != 3 || pages != 3 {
		t.Fatalf("printed %d sheets on %d pages, want 3 on 3", len(sheets), pages)
	}
	for _, want := range []string{"Route 1 · truck", "address: 12 Market Street", "barcode: 86900000000000000001", "06:00–06:30", "wait to 09:00", "split with route 2", "dcend"} {
		if !strings.Contains(sheets[0], want) {
			t.Errorf("the first sheet lacks %q: %s", want, sheets[0])
		}
	}
	if strings.Contains(sheets[2], "dcend") {
		t.Errorf("an open route's sheet returns to the depot: %s", sheets[2])
	}

	page.click(".routes .row:nth-child(3)")
	page.click(".picked .button:last-child")
	if sheets, pages = printed(); len(sheets) != 1 || pages != 1 || !strings.Contains(sheets[0], "Kemalpaşa") {
		t.Errorf("printing the picked route gave %d pages: %q", pages, sheets)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const markup = `</script></title><!--<b class="leak">&amp;{{.}}'`
	p, _ := tuesday(t, models.LatLon, models.Travel{})
	meta, err := json.Marshal(map[string]string{markup: markup})
	if err != nil {
		t.Fatal(err)
	}
	p.Name, p.Depots[0].ID, p.VehicleTypes[0].ID, p.VehicleTypes[0].Meta = markup, markup, markup, meta
	p.Orders = p.Orders[:2]
	p.Orders[0].ID, p.Orders[1].ID, p.Orders[1].Meta = markup+"1", markup+"2", meta
	plan := &models.Plan{
		Routes:     []models.Route{{VehicleType: markup, Stops: []models.Stop{{Order: markup + "1"}}}},
		Unassigned: []models.Unassigned{{Order: markup + "2", Reason: markup, Message: markup}},
		Stages:     []models.Stage{{Name: markup}},
		Status:     markup,
		Notes:      []string{markup},
	}
	schedule(t, p, plan)
	page := openReport(t, p, plan)

	page.click(".unserved .button")
	for _, selector := range []string{"h1", ".notice", ".leaflet-tooltip", ".routes .row", ".unserved .message", ".costs tbody", ".progress tbody"} {
		page.wantTexts(selector, markup)
	}
	eval[bool](page, `document.querySelector(".routes .row").click(); dispatchEvent(new Event("beforeprint"))`)
	page.wantTexts(".routes .stop", markup+"1")
	if !eval[bool](page, `document.title.startsWith(%[1]q) && document.querySelector(".sheet").textContent.includes(%[1]q)`, markup) {
		t.Error("the title or the sheet changed the user's text")
	}
	if leaks := eval[int](page, `document.querySelectorAll(".leak").length`); leaks > 0 {
		t.Errorf("the user's text became %d elements", leaks)
	}
}

func TestReportRefusesAPlanForAnotherProblem(t *testing.T) {
	for want, spoil := range map[string]func(*models.Plan){
		`route 2: order "Foça"`:       func(plan *models.Plan) { plan.Routes[1].Stops[0].Order = "Foça" },
		`route 3: vehicle type "tir"`: func(plan *models.Plan) { plan.Routes[2].VehicleType = "tir" },
		`unassigned order "Foça"`:     func(plan *models.Plan) { plan.Unassigned[0].Order = "Foça" },
	} {
		p, plan := tuesday(t, models.LatLon, models.Travel{})
		spoil(plan)
		if err := web.Report(io.Discard, p, plan, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error that names %s", err, want)
		}
	}
}

func TestReportCarriesLeafletsLicence(t *testing.T) {
	p, plan := tuesday(t, models.LatLon, models.Travel{})
	if !bytes.Contains(render(t, p, plan), []byte("Copyright (c) 2010-2019, Vladimir Agafonkin")) {
		t.Error("the report bundles Leaflet without its licence")
	}
}
