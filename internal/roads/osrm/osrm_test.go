package osrm

import (
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/kervan-vrp/kervan/internal/roads/osrm/osrmtest"
	"github.com/kervan-vrp/kervan/internal/roads/stops"
	"github.com/kervan-vrp/kervan/pkg/models"
)

func TestMain(m *testing.M) {
	firstPause = time.Millisecond
	os.Exit(m.Run())
}

func serve(t *testing.T, handler http.Handler) Options {
	t.Helper()
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return Options{URL: server.URL}
}

// stores returns a problem with that many different places, the depot among them.
func stores(places int) *models.Problem {
	p := &models.Problem{
		Depots:       []models.Depot{{ID: "dc", Place: models.LatLon(38.5, 27.25)}},
		VehicleTypes: []models.VehicleType{{ID: "van", Capacity: []float64{10}}},
	}
	for i := 1; i < places; i++ {
		place := models.LatLon(float64(38000+i*37%1000)/1000, float64(27000+i*613%997)/1000)
		p.Orders = append(p.Orders, models.Order{ID: fmt.Sprint("s", i), Place: place, Demand: []float64{1}})
	}
	return p
}

func mustFill(t *testing.T, p *models.Problem, opts Options) []string {
	t.Helper()
	warnings, err := Fill(t.Context(), p, opts)
	if err != nil {
		t.Fatal(err)
	}
	return warnings
}

func checkEveryCell(t *testing.T, p *models.Problem) {
	t.Helper()
	all := stops.Of(p)
	for _, a := range all {
		for _, b := range all {
			from, to := osrmtest.Position{a.Point.X, a.Point.Y}, osrmtest.Position{b.Point.X, b.Point.Y}
			km, minutes := p.Travel.Distances.At(*a.Location, *b.Location), p.Travel.Durations.At(*a.Location, *b.Location)
			if math.Abs(1000*km-osrmtest.Metres(from, to)) > 1e-9 || math.Abs(minutes-osrmtest.Seconds(from, to)/60) > 5e-7 {
				t.Fatalf("%s to %s is %v km and %v minutes, want %v m", a, b, km, minutes, osrmtest.Metres(from, to))
			}
		}
	}
}

func TestTilesStayWithinTheDefaultLimit(t *testing.T) {
	for places, tiles := range map[int]int{1: 1, 2: 1, 100: 1, 101: 4, 230: 9} {
		server, p := &osrmtest.Server{}, stores(places)
		opts := serve(t, server)
		reports := 0
		opts.Progress = func(done, total int) {
			if reports++; done != reports || total != tiles {
				t.Errorf("report %d says %d of %d, want %d tiles", reports, done, total, tiles)
			}
		}
		if warnings := mustFill(t, p, opts); len(warnings) > 0 {
			t.Errorf("%d places: %q", places, warnings)
		}
		checkEveryCell(t, p)
		if asked, refused := server.Requests.Load(), server.Refused.Load(); asked != int64(tiles) || refused != 0 || reports != tiles {
			t.Errorf("%d places: %d requests, %d refused, %d reports; want %d tiles", places, asked, refused, reports, tiles)
		}
	}
}

func TestALowerLimitIsFound(t *testing.T) {
	server, p := &osrmtest.Server{MaxTableSize: 25}, stores(100)
	mustFill(t, p, serve(t, server))
	checkEveryCell(t, p)
	if refused := server.Refused.Load(); refused != 4 {
		t.Errorf("%d requests were refused, want one for each halving from 10,000 cells to 625", refused)
	}
}

func TestStopsAtOnePositionShareARow(t *testing.T) {
	p := stores(4)
	p.Orders[2].Place = models.LatLon(p.Orders[0].Point.Y, p.Orders[0].Point.X)
	p.Travel.Detour = 1.4
	mustFill(t, p, serve(t, &osrmtest.Server{}))
	checkEveryCell(t, p)
	if p.Travel.Distances.Size != 3 || *p.Orders[0].Location != *p.Orders[2].Location {
		t.Errorf("%d rows, with the twins in %d and %d", p.Travel.Distances.Size, *p.Orders[0].Location, *p.Orders[2].Location)
	}
	if err := p.Validate(); err != nil {
		t.Error(err)
	}
}

func TestNullIsNoRoad(t *testing.T) {
	p := stores(3)
	island := p.Orders[1].Point
	mustFill(t, p, serve(t, &osrmtest.Server{Islands: []osrmtest.Position{{island.X, island.Y}}}))
	depot, shore, cutOff := *p.Depots[0].Location, *p.Orders[0].Location, *p.Orders[1].Location
	for _, m := range []*models.Matrix{p.Travel.Distances, p.Travel.Durations} {
		if !math.IsInf(m.At(depot, cutOff), 1) || !math.IsInf(m.At(cutOff, shore), 1) || math.IsInf(m.At(depot, shore), 1) {
			t.Errorf("row %d should be the only one cut off in %v", cutOff, m.Cells)
		}
	}
}

func TestAStopOffTheMapIsNamed(t *testing.T) {
	p := stores(5)
	p.Orders[2].Place = models.LatLon(36, 27)
	warnings := mustFill(t, p, serve(t, &osrmtest.Server{}))
	if len(warnings) != 1 || !strings.Contains(warnings[0], `order "s3" is 111.2 km from`) {
		t.Errorf("warnings: %q", warnings)
	}
}

func TestTheWrongMapNamesEveryStop(t *testing.T) {
	p := stores(30)
	for _, s := range stops.Of(p) {
		s.Point.X, s.Point.Y = s.Point.Y, s.Point.X
	}
	warnings := mustFill(t, p, serve(t, &osrmtest.Server{}))
	if len(warnings) != 12 || !strings.Contains(warnings[0], "30 of 30 stops") {
		t.Errorf("warnings: %q", warnings)
	}
	for _, s := range stops.Of(p) {
		if !strings.Contains(strings.Join(warnings, "\n"), s.String()) {
			t.Errorf("%s is not named", s)
		}
	}
}

func TestAProblemKeepsItsOwnMatrix(t *testing.T) {
	server, p := &osrmtest.Server{}, stores(2)
	own := &models.Matrix{Size: 2, Cells: []float64{0, 1, 2, 0}}
	p.Travel.Durations = own
	warnings := mustFill(t, p, serve(t, server))
	if Applies(p) || len(warnings) != 1 || p.Travel.Durations != own || server.Requests.Load() != 0 {
		t.Errorf("applies %v, warnings %q, %d requests", Applies(p), warnings, server.Requests.Load())
	}
}

func TestUnusableInputIsRefusedBeforeAnyRequest(t *testing.T) {
	server := &osrmtest.Server{}
	address := serve(t, server).URL
	plane := stores(3)
	plane.Orders[1].Place = models.XY(1, 2)
	if Applies(plane) || !Applies(stores(3)) {
		t.Error("Applies should hold for latitudes and longitudes only")
	}
	for want, c := range map[string]struct {
		p   *models.Problem
		url string
	}{
		`order "s2" has no lat and lon`: {plane, address},
		"5001 different places":         {stores(MaxPlaces + 1), address},
		"must look like":                {stores(2), ""},
		"http://host:5000":              {stores(2), strings.TrimPrefix(address, "http://")},
	} {
		_, err := Fill(t.Context(), c.p, Options{URL: c.url})
		if !errors.Is(err, ErrUnusable) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if server.Requests.Load() != 0 {
		t.Error("the server was asked")
	}
}

func TestAFailureLeavesTheProblemAlone(t *testing.T) {
	p := stores(120)
	if _, err := Fill(t.Context(), p, serve(t, http.NotFoundHandler())); err == nil {
		t.Fatal("no error")
	}
	if !reflect.DeepEqual(p, stores(120)) {
		t.Error("the problem changed")
	}
}
