package osrm

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"testing"

	"github.com/kervan-vrp/kervan/internal/roads/osrm/osrmtest"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// realServer returns the address of an osrm-routed, and points on the streets of the map that it serves.
func realServer(t *testing.T, count int) (address string, points []models.Point) {
	t.Helper()
	address, path := os.Getenv("KERVAN_TEST_OSRM"), os.Getenv("KERVAN_TEST_MAP")
	if address == "" || path == "" {
		t.Skip("set KERVAN_TEST_OSRM to a server's address, and KERVAN_TEST_MAP to its .osm.pbf file")
	}
	file, err := roadmap.Open(t.Context(), path, roadmap.Options{})
	if err != nil {
		t.Fatal(err)
	}
	router, err := file.Router(t.Context(), roadmap.Profile{})
	if err != nil {
		t.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range count {
		at := router.RandomPoint(rng)
		points = append(points, *models.LatLon(at.Lat, at.Lon).Point)
	}
	return address, points
}

func TestARealServersShapesAreAsLongAsItsTableSays(t *testing.T) {
	address, points := realServer(t, 300)
	points[7] = points[6]
	km, _, _, err := Between(t.Context(), points, Options{URL: address})
	if err != nil {
		t.Fatal(err)
	}
	legs, err := Legs(t.Context(), points, address)
	if err != nil {
		t.Fatal(err)
	}
	for i, leg := range legs {
		drawn := 0.0
		for j := 1; j < len(leg); j++ {
			drawn += straightKm(models.Point{X: leg[j-1][0], Y: leg[j-1][1]}, models.Point{X: leg[j][0], Y: leg[j][1]})
		}
		if want := km.At(i, i+1); math.Abs(drawn-want) > 0.005+0.01*want {
			t.Errorf("from %v to %v the line is %.3f km long, and the table has %v", points[i], points[i+1], drawn, want)
		}
	}
}

func TestARealServerRefusesWhatTheStandInDoes(t *testing.T) {
	address, _ := realServer(t, 0)
	standIn := serve(t, &osrmtest.Server{}).URL
	const two = "/v1/driving/27,38%3B27.1,38"
	for _, request := range []string{
		"/table" + two + "?sources=0%3B1&annotations=duration,distance", "/table" + two + "?sources=0;1", "/table" + two + "?sources=2", "/table" + two + "?key=k",
		"/table/v1/driving/27,38", "/table/v1/driving/27,98%3B27,38", "/cars/table" + two,
		"/route" + two + "?overview=full&annotations=distance&continue_straight=false", "/table/v1/driving/0,0%3B1,1?radiuses=10%3B10",
	} {
		code := func(address string) string {
			_, err := new(client).ask(t.Context(), address+request)
			return refusalCode.FindString(fmt.Sprint(err))
		}
		if want, got := code(address), code(standIn); want == "" || got != want {
			t.Errorf("%s gets %s, and from the stand-in %s", request, want, got)
		}
	}
}

var refusalCode = regexp.MustCompile(`"\w+"|<nil>`)
